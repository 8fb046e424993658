"""Run chains, and pool them into a model."""
