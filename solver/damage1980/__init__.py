"""DAMAGE (1980): hazards, the linear structure, damageability and its calibration."""
