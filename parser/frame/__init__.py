"""The frame deck, in DRAIN-2DX's dialect."""
