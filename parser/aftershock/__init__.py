"""The SDF deck: oscillators under a main shock and an aftershock."""
