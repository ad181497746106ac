"""The cards of a regular frame, from its bays, stories and sections."""
