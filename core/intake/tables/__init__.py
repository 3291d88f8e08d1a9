"""A grid of cells → a table: its header, its names and its totals."""
