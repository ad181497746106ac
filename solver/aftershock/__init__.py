"""One oscillator under a main shock and an aftershock: R_dyn (Maeda and others)."""
