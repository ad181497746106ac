"""How much damage a response does: the curves of the 1980 report."""
