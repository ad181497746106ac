"""R and R_dyn of a damaged concrete frame."""
