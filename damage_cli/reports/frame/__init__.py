"""The reports of a frame job."""
