"""Ground-motion records: their readers, their writer, and the cards that name a motion."""
