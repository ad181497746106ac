"""The measured history of one member, from a laboratory's sheet."""
