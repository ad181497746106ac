"""Residual capacity (Japan, 2001): surveys, rated frames and the study of oscillators."""
