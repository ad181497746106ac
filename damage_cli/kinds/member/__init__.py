"""The reports of `damage member`: one member beside its laboratory test."""
