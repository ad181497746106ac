"""The reports of the studies that any frame can have."""
