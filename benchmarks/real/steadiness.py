"""Would other subjects, a few less, other names or another seed give the same answer?"""

from __future__ import annotations

from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

from q2_ltnlda.sampler import Model, matched_distance, predict
from q2_ltnlda.sampler.inputs.subjects import subject_numbers
from q2_ltnlda.sampler.replication.agreement import agreement
from q2_ltnlda.sampler.replication.thresholds import REPLICATES
from q2_ltnlda.sampler.results.components import GROUP
from q2_ltnlda.sampler.results.labels import match_abundances

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands, rivals
from .analysing import analysed
from .groups import COHORTS, by_genus, nmf_standing, subjects_of

_SEED, _REPEATS = 3001, range(5)
_RENAMED = ("moving-pictures", "ravel-cst")

# A method's abundances for every sample of the study, and which of its subcommunities are groups.
Answer = tuple[pd.DataFrame, np.ndarray]


def _found_again(answer: Answer, other: Answer) -> np.ndarray:
    """Count the groups that have a match of their own in the other answer, and all the groups."""
    tables = [each.to_numpy() for each in answer[0].align(other[0], "inner", axis=0)]
    k = max(table.shape[1] for table in tables)
    one, two = (np.pad(table, ((0, 0), (0, k - table.shape[1]))) for table in tables)
    rated = agreement(one, two[:, match_abundances(one, two)]).by_subcommunity[: len(answer[1])]
    return np.array([(rated[answer[1]] >= REPLICATES).sum(), answer[1].sum()])


def _answers(name: str, is_used: np.ndarray, model: Model | None = None) -> dict[str, Answer]:
    table, genera, groups = studies.frame(name), by_genus(name), subjects_of(name)
    if model is None:
        model = analysed(table[is_used], studies.load(name).tree, groups=groups)
    ours = predict(table, model, random_seed=1, n_threads="auto")
    nmf, of_nmf = nmf_standing(genera[is_used], model.settings.k, groups)
    return {
        "ours": (ours, model.standing["kind"].to_numpy() == GROUP),
        "NMF": (pd.DataFrame(nmf(genera), genera.index), of_nmf["kind"].to_numpy() == GROUP),
    }


def _place_of_subject(name: str) -> np.ndarray:
    """Give each sample its subject's place, from 0 to 1, in a random order."""
    subject = subject_numbers(studies.load(name).sample_ids, subjects_of(name))
    return np.random.default_rng(_SEED).permutation(subject.max() + 1)[subject] / (
        subject.max() + 1
    )


def _row(pairs: list[tuple[dict[str, Answer], dict[str, Answer]]]) -> dict:
    row = {"K": " and ".join(str(len(each["ours"][1])) for each in pairs[0])}
    for method in ("ours", "NMF"):
        found, groups = sum(_found_again(one[method], other[method]) for one, other in pairs)
        row |= {f"{method}: found": found, f"{method}: groups": groups}
    return row


def _halves(name: str) -> dict:
    is_first = _place_of_subject(name) < 0.5
    first, second = _answers(name, is_first), _answers(name, ~is_first)
    return _row([(first, second), (second, first)])


def halves() -> None:
    """Two separate analyses of halves of the subjects: the groups of each that the other finds."""
    show({name: kept(f"{name}-halves", partial(_halves, name)) for name in COHORTS})


def _without_some(name: str) -> dict:
    place = _place_of_subject(name)
    whole = _answers(name, place >= 0, commands.output(name, "model", Model))
    return _row([(whole, _answers(name, place >= 0.05))])


def without_some() -> None:
    """The groups of the whole cohort that are found without a random 5% of its subjects."""
    show({name: kept(f"{name}-without-some", partial(_without_some, name)) for name in COHORTS})


def _renamed(table: pd.DataFrame, number: int) -> tuple[pd.DataFrame, pd.Series]:
    rng = np.random.default_rng([_SEED, number])
    names = pd.Series([f"s{at}" for at in rng.permutation(len(table))], table.index)
    return table.rename(index=names).iloc[rng.permutation(len(table))], names


def _repeated(name: str, seeds: list[int]) -> dict:
    found, of_nmf = [], []
    for number, seed in enumerate(seeds):
        table, names = _renamed(studies.frame(name), number)
        model = analysed(table, studies.load(name).tree, seed=seed)
        found.append(model.abundance.loc[names])
        if (studies.folder() / name / "taxonomy.qza").exists():
            table = rivals.genera(table, studies.taxonomy(name))
        of_nmf.append(rivals.FittedNMF(table, found[0].shape[1])(table.loc[names]))
    furthest = (
        max(matched_distance(*pair) for pair in combinations(it, 2)) for it in (found, of_nmf)
    )
    return {"K": str([each.shape[1] for each in found]), **dict(zip(("TV", "NMF"), furthest))}


def renamings() -> None:
    """Five renamings with one seed, and with five: each K, and the TV of the furthest two."""
    seeds = {"one-seed": [1 for _ in _REPEATS], "five-seeds": [1 + at for at in _REPEATS]}
    runs = {f"{name}-{label}": (name, seeds[label]) for label in seeds for name in _RENAMED}
    show({label: kept(label, partial(_repeated, *run)) for label, run in runs.items()})


if __name__ == "__main__":
    run_parts(halves, without_some, renamings)
