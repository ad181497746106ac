"""Linear structures with one sway a floor: stiffness, modes and spectral response."""
