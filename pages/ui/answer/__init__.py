"""A model's page: its frame, the decision, the main picture and the groups."""
