"""The reports of an incremental dynamic analysis."""
