"""The dashboard and the exports. They read published views only."""
