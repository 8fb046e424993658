"""Section 4: patient F through two courses of ciprofloxacin, beside the published values."""

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, choose_k_c, matched_distance
from q2_ltnlda.reports.colours import colour

from .. import studies
from ..studies import PAPERS_RULE
from .figures import order_like, panels
from .lab import LDA, NAMES, Data, Lab
from .scoring import plot_curve

_C, _K_VALUES = 8, (3, 4, 7)
_COURSES = ((12, 23), (41, 51))
_PUBLISHED_AS = {"diagonal": "ltn-lda", LDA: "lda"}


def _read(name: str, **options: object) -> pd.DataFrame:
    return pd.read_csv(studies.path() / "patient-f" / f"{name}.tsv", sep="\t", **options)


def _grid(lab: Lab, data: Data, folds: pd.Series) -> None:
    grid = lab.pick((range(2, 9), range(1, 22)), ((2, 3), (1, _C)))
    choose = partial(
        choose_k_c, data.table, data.tree, *grid, groups=folds, random_seed=1, **PAPERS_RULE
    )
    tuning = lab.once("patient-f-grid", partial(choose, n_threads=2))
    ours, published = tuning.table, _read("published-perplexity")
    sources = {"Ours": ours, "Published": published.assign(perplexity=published["per-fold"])}
    figure, (axes,) = panels(
        "4: cross-validation; dotted lines mark the paper's choice", 1, 3, sharey=True
    )
    over_k = {}
    for panel, (source, scores) in zip(axes, sources.items()):
        over_c = scores.query("model == 'ltn-lda'").groupby(["c", "k"])["perplexity"].mean()
        plot_curve(
            panel, over_c.unstack().add_prefix("K = "), f"C ({source.lower()})", "Perplexity", _C
        )
        over_k[f"{source}, LTN-LDA"] = over_c[_C]
        over_k[f"{source}, LDA"] = scores.query("model == 'lda'").groupby("k")["perplexity"].mean()
    curves = pd.DataFrame(over_k).dropna(axis=1, how="all")
    plot_curve(axes[2], curves, f"K, at C = {_C}", "Perplexity", 5)
    lab.save("4-grid", figure)
    lab.report("4-grid", curves)
    print(tuning.recommendation, end="\n\n")


def _published_abundance(kind: str, k: int, samples: pd.Index) -> np.ndarray:
    rows = _read("published-abundance")
    rows = rows[(rows["model"] == _PUBLISHED_AS[kind]) & (rows["k"] == k)]
    wide = rows.pivot(index="sample-id", columns="subcommunity", values="abundance").loc[samples]
    return wide[wide.mean().sort_values(ascending=False).index].to_numpy()


def _abundance(lab: Lab, models: dict[tuple[str, int], Model], samples: pd.Index) -> None:
    title = "4: abundance; grey is each course of ciprofloxacin, with the week after"
    figure, axes = panels(title, 4, len(_K_VALUES), sharex=True, sharey=True)
    rows, first = {}, _published_abundance("diagonal", _K_VALUES[0], samples)
    for (kind, k), model in models.items():
        both = {
            "ours": model.abundance.to_numpy(),
            "published": _published_abundance(kind, k, samples),
        }
        for offset, (source, found) in enumerate(both.items()):
            panel = axes[2 * (kind == LDA) + offset, _K_VALUES.index(k)]
            for number, each in enumerate(order_like(first, found)):
                panel.plot(range(1, len(found) + 1), found[:, each], color=colour(number))
            for course in _COURSES:
                panel.axvspan(*course, color="0.9", zorder=0)
            panel.set(
                title=f"{NAMES[kind]}, K = {k}, {source}", xlabel="Sample", ylabel="Abundance"
            )
            panel.label_outer()
        smallest = (
            models[kind, _K_VALUES[0]].abundance,
            _published_abundance(kind, _K_VALUES[0], samples),
        )
        rows[NAMES[kind], k] = {
            "TV from published": matched_distance(*both.values()),
            "TV from K = 3, ours": matched_distance(both["ours"], smallest[0]),
            "TV from K = 3, published": matched_distance(both["published"], smallest[1]),
            "log-likelihood": model.sample_log_likelihood.sum(),
            "mean abundances": " ".join(f"{share:.2f}" for share in model.abundance.mean()),
        }
    lab.save("4-abundance", figure)
    lab.report("4-abundance", pd.DataFrame.from_dict(rows, orient="index"))


def _top_taxa(lab: Lab, models: dict[tuple[str, int], Model]) -> None:
    lineages = studies.taxonomy("patient-f")
    names = lineages.str.split("; ").str[-1]
    shown = [("diagonal", 3), ("diagonal", 7), (LDA, 7)]
    figure, axes = panels("4: the five leading taxa", 7, len(shown), sharex=True)
    treated = np.concatenate([np.arange(first - 1, last) for first, last in _COURSES])
    rows = {}
    for column, (kind, k) in zip(axes.T, shown):
        model = models[kind, k]
        for number, (name, shares) in enumerate(model.composition.iterrows()):
            top, abundance = shares.nlargest(5)[::-1], model.abundance[name]
            column[number].barh(
                range(5), top, tick_label=names[top.index].str[:32], color=colour(number)
            )
            column[number].set_title(f"{NAMES[kind]}, K = {k}: {number + 1}", fontsize="medium")
            rows[NAMES[kind], k, number + 1] = {
                "in courses": abundance.iloc[treated].mean(),
                "otherwise": abundance.drop(abundance.index[treated]).mean(),
                "peak": abundance.idxmax(),
                "leading": ", ".join(
                    f"{names[id_]} {share:.2f}" for id_, share in top[:1:-1].items()
                ),
            }
        for unused in column[k:]:
            unused.set_visible(False)
    lab.save("4-taxa", figure)
    lab.report("4-taxa", pd.DataFrame.from_dict(rows, orient="index"))


def analyse(lab: Lab) -> None:
    """Patient F: the grid, the abundances and the leading taxa."""
    if not (studies.path() / "patient-f").is_dir():
        print("Skipped: set LTNLDA_STUDIES to the folder of real studies.")
        return
    table = _read("table", index_col=0).T
    data = Data("patient-f", table, studies.path() / "patient-f" / "tree.nwk")
    _grid(lab, data, _read("metadata", index_col=0)["fold"])
    models = {
        (kind, k): lab.fit(data, kind, k, _C).model for kind in _PUBLISHED_AS for k in _K_VALUES
    }
    _abundance(lab, models, table.index)
    _top_taxa(lab, models)
