"""Hazus: expected loss from damage states."""
