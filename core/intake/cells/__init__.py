"""Text → numbers, durations, dates and labels, a column at a time."""
