"""The types of element, and their contract with the integrator."""
