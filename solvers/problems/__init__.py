"""From a hotel's input to each department's `Problem`: its people, shifts, breaks, absences and law."""
