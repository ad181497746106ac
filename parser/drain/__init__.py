"""The DRAIN-2DX deck."""
