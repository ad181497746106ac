"""Many decks at once: finding them, running them, keeping what is done, and the summary."""
