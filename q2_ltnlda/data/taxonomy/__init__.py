"""Lineages, and the names and trees that come from them."""
