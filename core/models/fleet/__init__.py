"""The parts of the fleet plan: its figures, what a history tells it, its units, and its budget."""
