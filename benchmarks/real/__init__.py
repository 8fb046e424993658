"""`analyze` on real studies and real mixtures, beside its rivals."""
