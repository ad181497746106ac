"""The studies of a frame, and the runner that orders them."""
