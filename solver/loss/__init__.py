"""Expected repair cost by the fragility curves of Hazus, and expected annual loss."""
