"""The DAMAGE deck."""
