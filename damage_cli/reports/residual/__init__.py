"""The reports of RESIDUAL and SDF jobs."""
