"""Climb to the mode, or run chains and pool them, giving a model."""
