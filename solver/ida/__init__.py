"""Incremental dynamic analysis: the intensity at which each motion brings a frame down."""
