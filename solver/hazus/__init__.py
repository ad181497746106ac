"""Expected repair cost by the methods of Hazus, and expected annual loss."""
