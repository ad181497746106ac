"""One concrete member, driven through the displacements of a laboratory test."""
