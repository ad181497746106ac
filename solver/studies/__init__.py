"""Studies of any frame: a frame, motions and intensities."""
