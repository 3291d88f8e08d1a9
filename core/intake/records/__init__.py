"""A table → data: the roles of its columns, filters, and the account of every row."""
