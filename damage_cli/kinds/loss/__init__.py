"""Reports of a Hazus loss: a HAZUS job's, and what *LOSS adds to other kinds."""
