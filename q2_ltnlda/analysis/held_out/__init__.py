"""Scoring and predicting samples that a model was not fitted to."""
