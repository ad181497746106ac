"""Automatic damage-controlled design (Chung and Jeon, section 5)."""
