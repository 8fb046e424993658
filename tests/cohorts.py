"""Compositions of a few invented cohorts, as different databases would name them."""

import pandas as pd

from q2_ltnlda import model_from_compositions

_FAMILIES = {
    "Bacteroidaceae": ["Bacteroides", "Phocaeicola"],
    "Prevotellaceae": ["Prevotella"],
    "Lachnospiraceae": ["Blautia", "Roseburia", "Dorea"],
    "Enterobacteriaceae": ["Escherichia", "Klebsiella", ""],
    "Bifidobacteriaceae": ["Bifidobacterium"],
    "Streptomycetaceae": ["Streptomyces"],
    "Nitrospiraceae": ["Nitrospira"],
}
LINEAGE = {
    genus or family: f"k__Bacteria; f__{family}; g__{genus}"
    for family, genera in _FAMILIES.items()
    for genus in genera
}
GUT = {
    "B": {"Bacteroides": 45, "Phocaeicola": 35, "Blautia": 15, "Prevotella": 5},
    "P": {"Prevotella": 75, "Bacteroides": 10, "Roseburia": 15},
    "L": {"Blautia": 50, "Roseburia": 25, "Dorea": 25},
    "E": {"Escherichia": 70, "Klebsiella": 30},
}
# It has no Phocaeicola, does not name Escherichia, and has infants.
OTHER_GUT = {
    "p": {"Prevotella": 55, "Bacteroides": 20, "Blautia": 25},
    "b": {"Bacteroides": 85, "Roseburia": 15},
    "e": {"Enterobacteriaceae": 90, "Blautia": 10},
    "i": {"Bifidobacterium": 100},
}
SOIL = {"s": {"Streptomyces": 80, "Escherichia": 20}, "n": {"Nitrospira": 90, "Streptomyces": 10}}


def compositions(cohort):
    return pd.DataFrame(cohort).T.fillna(0).rename(columns=LINEAGE)


def published(cohort):
    return model_from_compositions(compositions(cohort))
