"""The samplers. Each adds its own update of the compositions to ``base.Sampler``."""
