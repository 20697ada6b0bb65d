"""The parts of pages in which a manager acts. Each draws itself as HTML, and answers a click."""
