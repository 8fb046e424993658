"""Intervals that include how far people depart from the model."""
