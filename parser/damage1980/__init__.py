"""The DAMAGE and CALIBRATE decks."""
