"""The residual seismic capacity of damaged concrete buildings (Maeda and others)."""
