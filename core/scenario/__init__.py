"""What an answer depends on, and the file that keeps it."""
