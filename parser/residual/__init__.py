"""The RESIDUAL deck: a damage survey of a concrete building."""
