"""Cards: their declaration, and the reader, writer and manual that come from it."""
