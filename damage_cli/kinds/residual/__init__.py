"""Results of a RESIDUAL job."""
