"""The reports of Hazus loss."""
