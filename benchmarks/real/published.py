"""Published subcommunities in a new study, and samples that a model does not describe."""

from __future__ import annotations

import io
import re
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.decomposition import NMF

from q2_ltnlda import (
    assign_reads,
    fit_ltnlda,
    model_from_compositions,
    predict,
    read_profiles,
    sample_fit,
    tree_from_taxonomy,
)

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from ..peer import timed
from . import large
from .analysing import analysed

_SEED = 7001
_OLD_NAMES = {
    "Bacteroidota": "Bacteroidetes",
    "Actinobacteriota": "Actinomycetota",
    "Firmicutes": "Bacillota",
    "Proteobacteria": "Pseudomonadota",
}
_FAMILIES = {
    "Prevotella": "Prevotellaceae",
    "Faecalibacterium": "Oscillospiraceae",
    "Ruminococcus": "Oscillospiraceae",
    "Alistipes": "Alistipaceae",
}


def _shares(table: pd.DataFrame) -> np.ndarray:
    return table.div(table.sum(axis=1), axis=0).to_numpy()


def _projection(table: pd.DataFrame, published: pd.DataFrame) -> np.ndarray:
    """Minimise the Kullback-Leibler divergence by plain EM."""
    shares, composition = _shares(table[published.columns]), _shares(published)
    abundance = np.full((len(table), len(published)), 1 / len(published))
    for _ in range(2000):
        abundance *= shares / (abundance @ composition + 1e-300) @ composition.T
    return abundance / abundance.sum(axis=1, keepdims=True)


def _as_elsewhere(lineage: str) -> str:
    """Drop GTDB's suffixes, rename phyla, move some genera, and spell as MetaPhlAn does."""
    levels = [re.sub("_[A-Z]+$", "", level.strip()) for level in lineage.split(";")]
    levels = [level[:3] + _OLD_NAMES.get(level[3:], level[3:]) for level in levels]
    if family := _FAMILIES.get(levels[-1][3:]):
        levels[-2] = f"f__{family}"
    return "|".join(["k" + levels[0][1:], *levels[1:]])


def _median_distance(first: object, second: object) -> float:
    return float(np.median(np.abs(np.asarray(first) - np.asarray(second)).sum(axis=1) / 2))


def _halves() -> dict:
    name = "gut-lifespan"
    table, subjects = studies.frame(name), studies.subjects(name)
    number = pd.factorize(subjects[table.index])[0]
    is_first = np.random.default_rng(_SEED).permutation(number.max() + 1)[number] % 2 == 0
    full, new = (
        analysed(table[is_first], studies.load(name).tree, groups=subjects),
        table[~is_first],
    )
    text = full.average_composition.T.to_csv(sep="\t", float_format="%.6f")
    published = pd.read_table(io.StringIO(text), index_col=0).T
    published = published.loc[:, published.any()]
    model = model_from_compositions(published)
    ours, renamed = predict(new, model), predict(new.T.groupby(_as_elsewhere).sum().T, model)
    return {
        "K": len(published),
        "from a projection": _median_distance(ours, _projection(new, published)),
        "from the full model": _median_distance(ours, predict(new, full)),
        "other names": _median_distance(ours, renamed),
        "other names, mean": float(np.abs(ours - renamed).sum(axis=1).mean() / 2),
        "atypical": (sample_fit(new, model)["verdict"] == "atypical").mean(),
    }


def halves() -> None:
    """Median TV of one half of gut-lifespan, under the other half's compositions as text."""
    show({"gut-lifespan": kept("published-halves", _halves)})


def _oral() -> dict:
    table, rng = studies.frame("hmp-v35"), np.random.default_rng(_SEED)
    site = studies.metadata("hmp-v35").loc[table.index, "bodysite"]
    elsewhere = {"stool": "Stool", "skin": "crease|fossa|nares", "vagina": "agina|fornix"}
    tables = {area: table[site.str.contains(words)] for area, words in elsewhere.items()}
    oral = table[~site.str.contains("|".join(elsewhere.values()))].sample(
        frac=1, random_state=_SEED
    )
    model, new = analysed(oral[:180], studies.load("hmp-v35").tree), oral[180:]

    def drawn(shares: np.ndarray, reads: int) -> pd.DataFrame:
        return pd.DataFrame(rng.multinomial(reads, shares), new.index, new.columns)

    stool = _shares(tables["stool"])[rng.integers(len(tables["stool"]), size=len(new))]
    tables |= {
        "all three": pd.concat(tables.values()),
        "held-out oral": new,
        "30% stool": drawn(0.7 * _shares(new) + 0.3 * stool, 5000),
        "500 reads": drawn(_shares(new), 500),
    }
    flagged = {
        name: (sample_fit(it, model)["verdict"] == "atypical").mean() for name, it in tables.items()
    }
    return {"line": model.line, **flagged}


def oral() -> None:
    """The share of samples that a model of 180 oral ones flags."""
    show({"hmp-v35": kept("published-oral", _oral)})


def _speed() -> dict:
    table = large.draw(10_000)[0]
    few = table[:300].rename(index="fitted-{}".format)
    fitted = fit_ltnlda(
        few, tree_from_taxonomy(table=table), 10, effective_reads=200, random_seed=1
    )
    peer = NMF(10, beta_loss="kullback-leibler", solver="mu", random_state=1).fit(_shares(few))
    published, making = timed(partial(model_from_compositions, fitted.average_composition))
    seconds = {"transform": timed(partial(peer.transform, _shares(table)))[1], "model": making}
    for kind, model in {"published": published, "fitted": fitted}.items():
        for action in (partial(predict, n_threads=2), partial(sample_fit), partial(assign_reads)):
            seconds[f"{action.func.__name__}, {kind}"] = timed(partial(action, table, model))[1]
    return seconds


def speed() -> None:
    """10,000 samples of 500 genera at K = 10, beside scikit-learn's KL-NMF transform."""
    seconds = pd.Series(kept("published-speed", _speed))
    print(pd.DataFrame({"seconds": seconds, "ratio": seconds / seconds["transform"]}).round(2))


def _reading(rows: int) -> dict:
    rng = np.random.default_rng(_SEED)
    shares = (rng.random((100, 5000)) < 0.05) * rng.random((100, 5000)) * 20 / rows
    lines = ["\t".join(map(str, row.round(5))) for row in shares]
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "merged.tsv")).open("w") as file:
            print("clade_name", *range(5000), sep="\t", file=file)
            for row in range(rows):
                print(f"k__K|g__G{row // 5}|s__S{row}", lines[row % 100], sep="\t", file=file)
        return {"seconds": timed(partial(read_profiles, path))[1]}


def reading() -> None:
    """read_profiles on 5,000 samples, by the number of rows."""
    show({rows: kept(f"reading-{rows}", partial(_reading, rows)) for rows in (1000, 10_000)})


if __name__ == "__main__":
    run_parts(halves, oral, speed, reading)
