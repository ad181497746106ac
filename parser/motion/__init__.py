"""The cards that name or generate a ground motion."""
