"""The reports of the studies of a frame."""
