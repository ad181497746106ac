"""Recalibrates a damage curve from a survey. DAMAGE (1980), sections 2.2 to 2.4."""
