"""Models, results and mechanics. Nothing here reads a file or prints."""
