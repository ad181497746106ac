"""What a damaged concrete frame has left: R by the Guideline, and R_dyn by aftershocks."""
