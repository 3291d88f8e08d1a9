"""Putting text, figures and files on a page."""
