"""Bytes → a grid of cells, from delimited text or a workbook."""
