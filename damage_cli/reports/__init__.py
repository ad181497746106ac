"""Each subject's results as a printout, JSON, tables and plots."""
