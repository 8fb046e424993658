"""Would other subjects, a few less, other names or another seed give the same answer?"""

from __future__ import annotations

import re
from collections import defaultdict
from functools import partial
from itertools import combinations, permutations
from string import ascii_lowercase

import numpy as np
import pandas as pd

from q2_ltnlda import Model, matched_distance, predict, tree_from_taxonomy
from q2_ltnlda.analysis.replication.agreement import agreement
from q2_ltnlda.analysis.replication.kinds import REPLICATES
from q2_ltnlda.data.inputs.subjects import subject_numbers
from q2_ltnlda.results.components import GROUP
from q2_ltnlda.results.labels import match_abundances

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands
from .analysing import analysed
from .groups import COHORTS, by_genus, nmf_standing

_SEED, _REPEATS = 3001, range(3)
_AGREEMENT_OF_SEEDS = 0.7
_RENAMED = ("moving-pictures", "ravel-cst")

# A method's abundances for every sample of the study, and which of its subcommunities are groups.
Answer = tuple[pd.DataFrame, np.ndarray]


def _found_again(answer: Answer, other: Answer, least: float = REPLICATES) -> np.ndarray:
    """Count the groups that have a match of their own in the other answer, and all the groups."""
    tables = [each.to_numpy() for each in answer[0].align(other[0], "inner", axis=0)]
    k = max(table.shape[1] for table in tables)
    one, two = (np.pad(table, ((0, 0), (0, k - table.shape[1]))) for table in tables)
    rated = agreement(one, two[:, match_abundances(one, two)]).by_subcommunity[: len(answer[1])]
    return np.array([(rated[answer[1]] >= least).sum(), answer[1].sum()])


def _answers(name: str, is_used: np.ndarray, model: Model | None = None) -> dict[str, Answer]:
    table, genera, groups = studies.frame(name), by_genus(name), studies.subjects(name)
    if model is None:
        model = analysed(
            table[is_used], studies.load(name).tree, groups=groups, taxonomy=studies.taxonomy(name)
        )
    ours = predict(table, model, random_seed=1, n_threads="auto")
    nmf, of_nmf = nmf_standing(genera[is_used], model.settings.k, groups)
    return {
        "ours": (ours, model.standing["kind"].to_numpy() == GROUP),
        "NMF": (pd.DataFrame(nmf(genera), genera.index), of_nmf["kind"].to_numpy() == GROUP),
    }


def _place_of_subject(name: str) -> np.ndarray:
    """Give each sample its subject's place, from 0 to 1, in a random order."""
    subject = subject_numbers(studies.load(name).sample_ids, studies.subjects(name))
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


def _seeds(name: str) -> dict:
    given = {"groups": studies.subjects(name), "taxonomy": studies.taxonomy(name)}
    models = [analysed(*studies.table_and_tree(name), seed=_SEED + at, **given) for at in range(3)]
    answers = [(it.abundance, it.standing["kind"].to_numpy() == GROUP) for it in models]
    found, groups = sum(_found_again(*it, _AGREEMENT_OF_SEEDS) for it in permutations(answers, 2))
    furthest = max(matched_distance(one[0], other[0]) for one, other in combinations(answers, 2))
    k = str([it.settings.k for it in models])
    return {"K": k, "found": found, "groups": groups, "TV": furthest}


def seeds() -> None:
    """Three seeds: the groups of each that each other one finds, and the TV of the furthest two."""
    show({name: kept(f"{name}-seeds", partial(_seeds, name)) for name in COHORTS})


def _other_names() -> dict:
    table, rng = studies.frame("crc-cohorts"), np.random.default_rng(_SEED)
    taxonomy, words = studies.taxonomy("crc-cohorts"), re.compile("(?<=__)[^;]+")
    others = defaultdict(lambda: "Taxon" + "".join(rng.choice(list(ascii_lowercase), 9)))
    ids = {name: f"f{at}" for name, at in zip(taxonomy.index, rng.permutation(len(taxonomy)))}
    respelled = taxonomy.str.replace(words, lambda it: others[it[0]], regex=True).rename(index=ids)
    renamed, samples = _renamed(table.rename(columns=ids), 0)
    one, two = (
        analysed(each, tree_from_taxonomy(lineages), taxonomy=lineages)
        for each, lineages in ((table, taxonomy), (renamed, respelled))
    )
    apart = matched_distance(one.abundance, two.abundance.loc[samples])
    return {"K": f"{one.settings.k} and {two.settings.k}", "TV": apart}


def names() -> None:
    """crc-cohorts with every taxon, feature and sample renamed, and its tree made again."""
    show({"crc-cohorts": kept("crc-cohorts-names", _other_names)})


def _renamed(table: pd.DataFrame, number: int) -> tuple[pd.DataFrame, pd.Series]:
    rng = np.random.default_rng([_SEED, number])
    names = pd.Series([f"s{at}" for at in rng.permutation(len(table))], table.index)
    return table.rename(index=names).iloc[rng.permutation(len(table))], names


def _repeated(name: str) -> dict:
    found = []
    for number in _REPEATS:
        table, names = _renamed(studies.frame(name), number)
        found.append(analysed(table, studies.load(name).tree).abundance.loc[names])
    furthest = max(matched_distance(*pair) for pair in combinations(found, 2))
    return {"K": str([each.shape[1] for each in found]), "TV": furthest}


def renamings() -> None:
    """Three renamings of the samples: each K, and the TV of the furthest two."""
    show({name: kept(f"{name}-renamings", partial(_repeated, name)) for name in _RENAMED})


if __name__ == "__main__":
    run_parts(halves, without_some, seeds, names, renamings)
