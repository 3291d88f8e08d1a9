"""Measurements of speed, memory and accuracy. No test times anything."""
