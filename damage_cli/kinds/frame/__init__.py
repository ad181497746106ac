"""A frame job: its printout, JSON, tables and plots."""
