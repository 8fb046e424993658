"""Cross-validation over K and C."""
