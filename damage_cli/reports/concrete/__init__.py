"""The reports of concrete members."""
