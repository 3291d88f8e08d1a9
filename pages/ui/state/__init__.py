"""What one tab has chosen on each page."""
