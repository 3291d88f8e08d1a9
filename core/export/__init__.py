"""Results that people keep and pass on: scenarios, JSON answers, tables, calendars and reports."""
