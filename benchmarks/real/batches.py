"""Is a batch's bias, or a kit's DNA, taken for a group of microbes?"""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, tree_from_taxonomy
from q2_ltnlda.analysis.batches.suspicion import about_unnamed_batches, correlation_with_depth
from q2_ltnlda.data.taxonomy.names import subcommunity_names, taxa_of
from q2_ltnlda.reports.trust import verdict
from q2_ltnlda.results.components import GROUP

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import shuffling
from .analysing import analysed

_SEED, _KIT_READS, _KIT_TAXA = 9001, 1000, 12
_SHUFFLED = ("gut-lifespan", "crc-cohorts", "hmp-v35", "ecam")
_COHORTS = {"gut-lifespan": "cohort", "crc-cohorts": "study"}
_WITH_TAXONOMY = (
    *("moving-pictures", "antibiotics", "gut-lifespan", "crc-cohorts", "hmp-v35", "ecam"),
    *("ibs-mars", "vaginal-pregnancy", "two-primers"),
)


def _groups(model: Model) -> int:
    return model.replication.kinds.count(GROUP)


def _biased(name: str, count: int) -> dict:
    rng, table = np.random.default_rng([_SEED, count]), shuffling.by_genus(name, _SEED + count)[0]
    batch = pd.Series(rng.integers(count, size=len(table)), table.index, name="run")
    shares = table.to_numpy() * shuffling.bias_of_batches(count, table.shape[1], rng)[batch]
    table[:] = rng.multinomial(20_000, shares / shares.sum(axis=1, keepdims=True))
    tree = tree_from_taxonomy(table=table)
    blind = analysed(table, tree)
    return {
        "K": blind.settings.k,
        "groups": _groups(analysed(table, tree, batches=batch)),
        "without batches": _groups(blind),
        "warned": int(verdict(blind, batch.to_frame()).level != "good"),
    }


def shuffled() -> None:
    """Twenty shuffled studies, in 2 to 8 batches with a bias of 2 to 10 times for each genus."""
    designs = [(name, count) for name in _SHUFFLED for count in (2, 3, 4, 6, 8)]
    show({f"{a}, {b}": kept(f"biased-{a}-{b}", partial(_biased, a, b)) for a, b in designs})


def _analysed(name: str, **more: object) -> Model:
    taxonomy = studies.taxonomy(name) if name in _WITH_TAXONOMY else None
    given = {"groups": studies.subjects(name), "taxonomy": taxonomy, **more}
    return analysed(studies.frame(name), studies.load(name).tree, **given)


def _standing(name: str) -> dict:
    model = _analysed(name, batches=studies.metadata(name)[_COHORTS[name]])
    names = subcommunity_names(taxa_of(model, studies.taxonomy(name)), model.average_shares())
    return model.standing.set_axis(names).to_dict("index")


def cohorts() -> None:
    """The kinds, given the cohorts."""
    for name in _COHORTS:
        show(kept(f"{name}-given-cohorts", partial(_standing, name)))


def _least_correlation(model: Model) -> float:
    return correlation_with_depth(model, model.abundance_estimate.mean).min()


def _is_flagged(model: Model) -> int:
    return sum(notice.code == "follows-depth" for notice in model.notices)


def _contaminated(name: str, seed: int) -> dict:
    rng, table = np.random.default_rng(seed), studies.frame(name)
    table = table.iloc[rng.permutation(len(table))[:240]]
    kit, depth = np.zeros(table.shape[1]), rng.lognormal(np.log(10_000), 1, len(table))
    rare = np.flatnonzero(table.mean() < table.mean().quantile(0.8))
    kit[rng.choice(rare, _KIT_TAXA, replace=False)] = rng.dirichlet(np.ones(_KIT_TAXA))
    own = table.div(table.sum(axis=1), axis=0).to_numpy() * depth[:, None]
    mixed = own + _KIT_READS * kit * rng.lognormal(0, 0.3, own.shape)
    counts = rng.multinomial(depth.astype(int), mixed / mixed.sum(axis=1, keepdims=True))
    table = pd.DataFrame(counts, table.index, table.columns)
    given = {"groups": studies.subjects(name), "taxonomy": studies.taxonomy(name)}
    model = analysed(table, studies.load(name).tree, **given)
    return {"flagged": _is_flagged(model), "correlation": _least_correlation(model)}


def contaminants() -> None:
    """Twelve rare taxa make up 1,000 / (1,000 + depth) of the reads of 240 real samples."""
    designs = [(name, _SEED + at) for name in (*_SHUFFLED, "ibs-mars") for at in range(4)]
    show({f"{a}, {b}": kept(f"kit-{a}-{b}", partial(_contaminated, a, b)) for a, b in designs})


def _unasked(name: str) -> dict:
    model = _analysed(name)
    columns = about_unnamed_batches(model.abundance, studies.metadata(name), None)
    return {
        "flagged": _is_flagged(model),
        "correlation": _least_correlation(model),
        "columns": ", ".join(notice.ids[0] for notice in columns),
    }


def unasked() -> None:
    """Both checks, on the studies as they are."""
    names = ("patient-f", "brooks-mocks", "ravel-cst", *_WITH_TAXONOMY)
    show({name: kept(f"{name}-unasked", partial(_unasked, name)) for name in names})


if __name__ == "__main__":
    run_parts(shuffled, cohorts, contaminants, unasked)
