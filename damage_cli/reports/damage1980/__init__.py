"""The reports of DAMAGE and CALIBRATE jobs."""
