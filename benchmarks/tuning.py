"""Cross-validation: against the published scores, tomotopy's time, and a known truth."""

import pandas as pd

from q2_ltnlda import choose_k_c

from . import studies
from .parts import run_parts
from .peer import seconds_for_tomotopy, timed
from .studies import PAPERS_RULE


def grid() -> None:
    """The paper's whole grid on patient F, with the authors' folds."""
    folder = studies.folder() / "patient-f"
    folds = pd.read_csv(folder / "metadata.tsv", sep="\t", index_col=0)["fold"]
    data = studies.table_and_tree("patient-f")
    choose_k_c(*data, [2], [8], random_seed=1, **PAPERS_RULE)  # compiles
    tuning, ours = timed(
        lambda: choose_k_c(
            *data,
            range(2, 9),
            range(1, 22),
            groups=folds,
            random_seed=1,
            n_threads=2,
            **PAPERS_RULE,
        )
    )
    theirs = seconds_for_tomotopy(studies.load("patient-f"), k=4, sweeps=20_000)
    print(f"grid: {ours:.0f} s on two cores, {ours / theirs:.2f} of tomotopy's {theirs:.0f} s")
    published = pd.read_csv(folder / "published-perplexity.tsv", sep="\t").query("c == 8")
    scores = pd.DataFrame(
        {
            "ours": tuning.table.query("c == 8").groupby("k")["perplexity"].mean(),
            "published": published.set_index("k")["per-fold"],
            "our LDA": tuning.table.query("model == 'lda'").groupby("k")["perplexity"].mean(),
        }
    )
    scores["difference, %"] = 100 * (scores["ours"] / scores["published"] - 1)
    print(scores.round(3), tuning.recommendation, sep="\n")


def simulations() -> None:
    """Ten data sets of the paper's simulation, where K is 4 and C is 5."""
    chosen = []
    for seed in range(1, 11):
        truth = studies.simulation(seed)
        found = choose_k_c(
            truth.table, truth.tree, random_seed=seed, n_threads=2, **PAPERS_RULE
        ).recommendation
        chosen.append(found)
        print(f"data set {seed}: K = {found.k}, C = {found.c}", flush=True)
    print(f"K = 4 in {sum(found.k == 4 for found in chosen)} of {len(chosen)}")
    print(f"C from 4 to 7 in {sum(4 <= found.c <= 7 for found in chosen)} of {len(chosen)}")


if __name__ == "__main__":
    run_parts(grid, simulations)
