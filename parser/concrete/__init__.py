"""The SARCF blocks of a frame deck."""
