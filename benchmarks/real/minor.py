"""Minor subcommunities: are planted ones found, none in shuffled studies, and real ones again?

The baseline is modules of plain rank correlations. Planted sets and halves keep the abundances of
the whole study's own analysis, and shuffled studies are fitted anew.
"""

from __future__ import annotations

import time
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from q2_ltnlda import InputPolicy, Model, associate_members, fit_ltnlda, tree_from_taxonomy
from q2_ltnlda.analysis.minor.finding import find_minor_sets
from q2_ltnlda.data import prepare_study
from q2_ltnlda.data.inputs.study import Study
from q2_ltnlda.data.inputs.subjects import subject_numbers

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands, rivals, shuffling

_LARGE = ("gut-twinsuk", "infant-birth-mode", "pig-newborns", "switchgrass-fungi")
_MARKERS = ("Fusobacterium", "Parvimonas", "Peptostreptococcus", "Gemella", "Solobacterium")
# None of these draws had a part in setting a constant.
_DRAWS = range(9001, 9011)
_PLANTED = 6
_MOST_STRAYS = 2
_MODULE_GENERA = 300
_MODULE_CORRELATION = 0.3
_KEEPS = 0.25


@cache
def _model(name: str) -> Model:
    return commands.output(name, "model", Model)


@cache
def _genera(name: str) -> pd.DataFrame:
    study = studies.load(name)
    table = pd.DataFrame(study.counts.toarray(), list(study.sample_ids), list(study.feature_ids))
    return rivals.genera(table, studies.taxonomy(name)).loc[list(_model(name).sample_ids)]


def _subject(name: str) -> np.ndarray:
    return subject_numbers(_genera(name).index, studies.subjects(name))


def _ours(table: pd.DataFrame, abundance: pd.DataFrame, subject: np.ndarray) -> list[set]:
    """Give each minor subcommunity's columns, in a table whose columns are lineages."""
    table = table.loc[:, table.any()]
    ids = tuple(table.index), tuple(table.columns)
    study = Study(sparse.csr_matrix(table.to_numpy()), *ids, None, *ids, ())
    if not table.columns.str.contains(";").all():  # a nameless taxon needs its place in a tree
        study = prepare_study(table, tree_from_taxonomy(table=table), InputPolicy())
        study = study.in_table_order()
    subject = pd.factorize(subject)[0]
    shares = abundance.loc[table.index].to_numpy()
    sets = find_minor_sets(study, None, shares, subject, subject * 0, seed=1, n_threads=1)
    features = pd.Series(np.array(study.feature_ids)[sets.feature], dtype=object)
    return [set(members) for _, members in features.groupby(sets.set_of_feature)]


def _modules(table: pd.DataFrame) -> list[set]:
    """Join the commonest genera by average linkage of their plain rank correlations."""
    shares = table.div(table.sum(axis=1), axis=0)
    shares = shares[np.sqrt(shares).sum().nlargest(_MODULE_GENERA).index].loc[
        :, lambda it: it.any()
    ]
    distance = squareform(1 - np.corrcoef(shares.rank().T), checks=False).clip(0)
    label = hierarchy.fcluster(
        hierarchy.linkage(distance, "average"), 1 - _MODULE_CORRELATION, "distance"
    )
    return [set(genera) for genera in shares.columns.groupby(label).values() if len(genera) > 2]


def _cancer() -> dict:
    model, taxonomy = _model("crc-cohorts"), studies.taxonomy("crc-cohorts")
    genus = taxonomy[model.minor["feature"]].str.extract(r"g__(\w+)")[0].to_numpy()
    markers = model.minor[np.isin(genus, _MARKERS)].assign(genus=genus[np.isin(genus, _MARKERS)])
    counts = markers.groupby("subcommunity")["genus"].nunique()
    tests = associate_members(
        studies.frame("crc-cohorts"),
        model,
        studies.metadata("crc-cohorts"),
        ["condition"],
        adjust_for=["study"],
    )
    clearest = tests[tests["feature"] == counts.idxmax()].nsmallest(1, "q").iloc[0]
    return {"markers": counts.max(), **clearest[["term", "effect"]], "q": f"{clearest['q']:.1g}"}


def cancer() -> None:
    """The minor subcommunity of crc-cohorts that has most of five published markers."""
    show({"crc-cohorts": kept("minor-cancer", _cancer)})


def _planted(name: str, seed: int, share: float, subjects: int | None) -> dict:
    """A third of the subjects get six of the study's rare genera, on top of what they have."""
    rng = np.random.default_rng(seed)
    table, subject = _genera(name), _subject(name)
    is_used = rng.permutation(subject.max() + 1)[subject] < (subjects or np.inf)
    table, subject = table[is_used].copy(), subject[is_used]
    size = table.div(table.sum(axis=1), axis=0).mean()
    is_rare_genus = size.between(1e-9, 2e-4) & size.index.str.contains(
        r"(?:g__|;.*;.*;.*;.*;)\w{3}"
    )
    rare = pd.Index(rng.permutation(size.index[is_rare_genus]))
    planted = list(rare[~rare.str.rsplit(";", n=1).str[0].duplicated()][:_PLANTED])
    carries = (rng.random(subject.max() + 1) < 1 / 3)[subject]
    amounts = rng.lognormal(0, 0.5, (len(table), 1)) * rng.dirichlet([3] * _PLANTED, len(table))
    table[planted] += rng.poisson(
        share * amounts * (carries * table.sum(axis=1)).to_numpy()[:, None]
    )

    def is_found(sets: list[set]) -> bool:
        return any(
            len(members & set(planted)) >= _PLANTED - 1
            and len(members - set(planted)) <= _MOST_STRAYS
            for members in sets
        )

    ours = _ours(table, _model(name).abundance, subject)
    return {"ours": is_found(ours), "modules": is_found(_modules(table))}


def planted() -> None:
    """The share of draws in which one set has five of the six genera, and at most two strays."""
    rows = {}
    for share, subjects in ((0.005, None), (0.001, None), (0.005, 60)):
        for name in _LARGE:
            draws = pd.DataFrame(
                kept(
                    f"minor-planted-{name}-{share}-{subjects}-{seed}",
                    partial(_planted, name, seed, share, subjects),
                )
                for seed in _DRAWS
            )
            rows[f"{share:.1%}, {subjects or 'all'} subjects, {name}"] = draws.mean()
    show(rows)


def _shuffled(seed: int, samples: int, visits: int, is_even: bool) -> dict:
    """Each subject takes every genus from another real sample, and varies about that."""
    rng = np.random.default_rng(seed)
    source = ("gut-lifespan", "hmp-v35", "ecam", "crc-cohorts", "soil-wetlands")[seed % 5]
    people, tree = shuffling.by_genus(source, seed, samples // visits)
    shares = np.repeat(people.to_numpy(float), visits, axis=0)
    shares *= rng.lognormal(0, 0.7, shares.shape)
    depths = np.full(len(shares), 10_000) if is_even else 10 ** rng.uniform(2.7, 4.7, len(shares))
    counts = [rng.multinomial(int(depth), row / row.sum()) for depth, row in zip(depths, shares)]
    table = pd.DataFrame(counts, columns=people.columns).rename(index=str)
    groups = pd.Series(np.arange(len(table)) // visits, table.index, name="subject")
    # K = 2 is what analyze gives a shuffled study.
    model = fit_ltnlda(table, tree, 2, "auto", effective_reads="auto", groups=groups, random_seed=1)
    return {"ours": len(model.minor) > 0, "modules": len(_modules(table)) > 0}


def shuffled() -> None:
    """The share of shuffled studies with any set at all."""
    rows = {}
    for samples, visits, is_even in (
        (30, 1, True),
        (60, 1, False),
        (80, 4, False),
        (200, 1, False),
        (300, 10, True),
        (1000, 1, False),
    ):
        draws = pd.DataFrame(
            kept(
                f"minor-shuffled-{samples}-{seed}",
                partial(_shuffled, seed, samples, visits, is_even),
            )
            for seed in _DRAWS
        )
        rows[f"{samples} samples, {visits} a subject, even depths: {is_even}"] = draws.mean()
    show(rows)


def _in_halves(name: str) -> dict:
    """The other half's correlations are found with code of this file's own."""
    table, subject, abundance = _genera(name), _subject(name), _model(name).abundance
    side = (np.random.default_rng(_DRAWS[0]).permutation(subject.max() + 1) % 2)[subject]
    correlations = []
    for is_used in (side == 0, side == 1):
        others = table[~is_used]
        shares = abundance.loc[others.index].to_numpy()
        causes = np.column_stack([shares, np.sqrt(shares), (others > 0).sum(axis=1)])
        for members in _ours(table[is_used], abundance, subject[is_used]):
            ranks = others[list(members)].div(others.sum(axis=1), axis=0).rank().to_numpy()
            left = pd.DataFrame(ranks - causes @ np.linalg.lstsq(causes, ranks, rcond=None)[0])
            among = left.round(6).corr().fillna(0).to_numpy()
            correlations.append(among[np.triu_indices(len(members), 1)].mean())
    return {"found": len(correlations), "kept": int((np.array(correlations) >= _KEEPS).sum())}


def halves() -> None:
    """Sets found in one half of the subjects, and those that keep a correlation in the other."""
    names = list(studies.corpus().index)
    rows = {name: kept(f"minor-halves-{name}", partial(_in_halves, name)) for name in names}
    show(rows)
    for title, half in (("Set the constants", names[::2]), ("Judge them", names[1::2])):
        print(title, pd.DataFrame(rows)[half].sum(axis=1).to_dict())


def _share_of_time(name: str) -> dict:
    from q2_ltnlda.analysis.fitting import fit

    from .analysing import analysed

    search, spent = fit.with_minor_sets, []

    def timed_search(*arguments: object) -> Model:
        start = time.perf_counter()
        model = search(*arguments)
        spent.append(time.perf_counter() - start)
        return model

    inputs, taxonomy = studies.table_and_tree(name), studies.taxonomy(name)
    groups = studies.subjects(name)
    fit.with_minor_sets = timed_search
    start = time.perf_counter()
    try:
        analysed(*inputs, groups=groups, taxonomy=taxonomy)
    finally:
        fit.with_minor_sets = search
    return {"seconds": spent[0], "share": spent[0] / (time.perf_counter() - start)}


def times() -> None:
    """The search's share of the library's whole analysis."""
    names = "crc-cohorts", "gut-lifespan", "gut-diabetes", "soil-wetlands", "food-spoilage"
    show({name: kept(f"minor-time-{name}", partial(_share_of_time, name)) for name in names})


if __name__ == "__main__":
    run_parts(cancer, planted, shuffled, halves, times)
