"""The CALIBRATE deck."""
