"""Force-displacement rules of one degree of freedom."""
