"""The blocks that ask for studies of any frame."""
