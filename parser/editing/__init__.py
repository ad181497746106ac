"""A deck that Python can change, on the lossless layer of cards."""
