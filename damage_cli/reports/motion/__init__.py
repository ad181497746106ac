"""The reports of ground motions."""
