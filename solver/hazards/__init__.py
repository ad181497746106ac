"""Earthquake, wind and tornado: what a site delivers to a building."""
