"""SARCF: the studies of member damage in a concrete frame (Chung and Jeon)."""
