"""Hypothesis strategies for trees and tables.

A nested tree is a tip's label, or a list of nested trees.
"""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

# Newick's own punctuation is rare in arbitrary text, so it gets an alphabet to itself.
any_labels = st.text(max_size=6) | st.text("ab_ '()[],:;\r\n\t", max_size=4)
plain_labels = st.text("abAB01.", min_size=1, max_size=3)


def id_lists(labels=plain_labels, min_size=2, max_size=10):
    return st.lists(labels, min_size=min_size, max_size=max_size, unique=True)


@st.composite
def nested_trees(draw, tips):
    """Any rooted tree over these tips, with polytomies and single-child nodes."""
    clades = list(draw(st.permutations(tips)))
    while len(clades) > 1:
        size = draw(st.integers(2, min(len(clades), 5)))
        start = draw(st.integers(0, len(clades) - size))
        joined = clades[start : start + size]
        clades[start : start + size] = [[joined] if draw(st.booleans()) else joined]
    return clades[0]


@st.composite
def with_children_shuffled(draw, nested):
    if isinstance(nested, str):
        return nested
    return [draw(with_children_shuffled(child)) for child in draw(st.permutations(nested))]


def as_newick(nested):
    def write(clade):
        if isinstance(clade, str):
            return "'" + clade.replace("'", "''") + "'"
        return "(" + ",".join(map(write, clade)) + ")"

    return write(nested) + ";"


@st.composite
def count_tables(draw, labels=plain_labels):
    """Samples by features. Any row or column may be empty, but two features have reads."""
    samples = draw(id_lists(labels, min_size=1, max_size=5))
    features = draw(id_lists(labels, max_size=8))
    size = len(samples) * len(features)
    cells = st.just(0) | st.integers(0, 20) | st.integers(0, 4_000_000_000)
    counts = np.array(draw(st.lists(cells, min_size=size, max_size=size)), dtype=np.int64)
    counts = counts.reshape(len(samples), len(features))
    counts[0, 0] += 1
    counts[-1, -1] += 1
    return pd.DataFrame(counts, index=samples, columns=features)


@st.composite
def tables_with_trees(draw, labels=plain_labels):
    """A table, and a nested tree with all its features and perhaps other tips."""
    table = draw(count_tables(labels))
    others = draw(id_lists(labels, min_size=0, max_size=3))
    return table, draw(nested_trees(sorted({*table.columns, *others})))
