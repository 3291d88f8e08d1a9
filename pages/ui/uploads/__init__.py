"""A user's file: the box that takes it, its columns' roles, and what went wrong."""
