"""Nonlinear plane frames: gravity, modes, pushover and time history."""
