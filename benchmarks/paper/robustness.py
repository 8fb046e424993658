"""Sections 3.1 and S3: what a wrong K, and a wrong tree, do to the result."""

import pandas as pd

from .figures import panels
from .lab import LDA, TRUE_C, TRUE_K, Data, Lab
from .recovery import Method, compare
from .scoring import c_values, held_out_scores, plot_curve


def too_many_subcommunities(lab: Lab) -> None:
    """LTN-LDA and LDA with too large a K, with and without reduce_k."""
    data, truth = lab.simulate(seed=1)
    methods = {
        "LTN-LDA": Method(data, "diagonal"),
        "LTN-LDA, reduced": Method(data, "diagonal", reduce_k=True),
        "LDA": Method(data, LDA),
        "LDA, reduced": Method(data, LDA, reduce_k=True),
    }
    compare(lab, "3.1", truth, methods)


def _on_a_balanced_tree(data: Data) -> Data:
    # A star is resolved by halving its sorted tips.
    return Data(f"{data.name}-balanced", data.table, f"({','.join(data.table.columns)});")


def misspecified_tree(lab: Lab) -> None:
    """A balanced tree on the same tips, in place of the true one."""
    data, truth = lab.simulate(seed=1)
    methods = {
        "True tree": Method(data, "diagonal"),
        "Wrong tree": Method(_on_a_balanced_tree(data), "diagonal"),
    }
    compare(lab, "S3", truth, methods)

    grid = [("diagonal", TRUE_K, c) for c in c_values(lab)]
    scores = {
        "True tree": held_out_scores(lab, grid),
        "Wrong tree": held_out_scores(lab, grid, _on_a_balanced_tree),
    }
    curves = pd.DataFrame(
        {name: it.groupby("c")["perplexity"].mean() for name, it in scores.items()}
    )
    figure, axes = panels("S3: perplexity over C on the true and a wrong tree", 1, 1)
    plot_curve(axes[0, 0], curves, "C", "Perplexity", TRUE_C)
    lab.save("S3-perplexity", figure)
    lab.report("S3-perplexity", curves)
