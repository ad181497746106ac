"""The RESIDUAL and SDF decks."""
