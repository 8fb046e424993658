"""The packages and their metadata."""
