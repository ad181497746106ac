"""The reports of SARCF: a frame job that has concrete members."""
