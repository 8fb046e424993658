"""Samples with a known answer and real differences between people: mixtures of body sites."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from q2_ltnlda import tree_from_taxonomy

from .. import studies

DESIGNS = {
    "areas": ("Stool", "Tongue_dorsum", "Retroauricular_crease", "Posterior_fornix"),
    "mouth": ("Tongue_dorsum", "Supragingival_plaque", "Attached_Keratinized_gingiva"),
    "both": (
        *("Stool", "Tongue_dorsum", "Retroauricular_crease", "Posterior_fornix"),
        *("Supragingival_plaque", "Attached_Keratinized_gingiva"),
    ),
    "five": ("Stool", "Buccal_mucosa", "Subgingival_plaque", "Anterior_nares", "Mid_vagina"),
    "alike": ("Saliva", "Buccal_mucosa", "Subgingival_plaque"),
    # A stark split and a subtle one.
    "gut-mouth": ("Stool", "Subgingival_plaque", "Palatine_Tonsils"),
    # One specimen of each, with a little noise, as when DNA extracts are mixed in a laboratory.
    "extracts": (
        *("Stool", "Stool", "Saliva", "Tongue_dorsum", "Subgingival_plaque", "Anterior_nares"),
        *("Mid_vagina", "Buccal_mucosa", "Retroauricular_crease", "Antecubital_fossa"),
    ),
}
_READS, _LABORATORY_NOISE, _GRADIENT_NOISE = 20_000, 0.15, 0.7


class Mixture(NamedTuple):
    """A source's composition is the mean of its specimens, weighted by their shares."""

    table: pd.DataFrame
    tree: Any
    abundance: pd.DataFrame
    composition: pd.DataFrame


def draw(design: str, seed: int, samples: int = 0) -> Mixture:
    samples = samples or (120 if design == "both" else 80)
    study, rng = studies.load("hmp-v35"), np.random.default_rng(seed)
    site = studies.metadata("hmp-v35").loc[list(study.sample_ids), "bodysite"]
    specimens = study.counts.toarray() / np.asarray(study.counts.sum(axis=1))
    pools = [np.flatnonzero(site.str.contains(name)) for name in DESIGNS[design]]
    noise = 0.0
    if design == "extracts":
        pools, noise = [rng.choice(pool, 1) for pool in pools], _LABORATORY_NOISE
    abundance, counts = rng.dirichlet(np.full(len(pools), 0.5), samples), []
    sources = np.zeros((len(pools), specimens.shape[1]))
    for shares in abundance:
        chosen = specimens[[rng.choice(pool) for pool in pools]]
        sources += shares[:, None] * chosen
        mixed = shares @ chosen
        mixed *= rng.lognormal(0, noise, len(mixed))
        counts.append(rng.multinomial(_READS, mixed / mixed.sum()))
    ids = [f"mixture-{number:04}" for number in range(samples)]
    table = pd.DataFrame(counts, ids, list(study.feature_ids))
    table = table.loc[:, (table > 0).sum() >= 2]
    sources = pd.DataFrame(sources, columns=list(study.feature_ids))[table.columns]
    composition = sources.div(sources.sum(axis=1), axis=0)
    return Mixture(table, study.tree, pd.DataFrame(abundance, ids), composition)


def gradient(seed: int, samples: int = 240) -> Mixture:
    """Mix two gut compositions along a uniform gradient, with lognormal noise on each genus.

    Each composition takes every genus's share from another random adult.
    """
    rng, table = np.random.default_rng(seed), studies.frame("gut-lifespan")
    table = table[studies.metadata("gut-lifespan").loc[table.index, "life_stage"] == "adult"]
    shares = table.div(table.sum(axis=1), axis=0).to_numpy()
    ends = np.take_along_axis(shares, rng.integers(len(shares), size=(2, shares.shape[1])), axis=0)
    ends /= ends.sum(axis=1, keepdims=True)
    abundance = rng.dirichlet([1, 1], samples)
    mixed = abundance @ ends * rng.lognormal(0, _GRADIENT_NOISE, (samples, ends.shape[1]))
    counts = [rng.multinomial(_READS, row / row.sum()) for row in mixed]
    ids = [f"gradient-{number:04}" for number in range(samples)]
    found = pd.DataFrame(counts, ids, table.columns)
    found = found.loc[:, found.any()]
    composition = pd.DataFrame(ends, columns=table.columns)[found.columns]
    return Mixture(
        found, tree_from_taxonomy(table=found), pd.DataFrame(abundance, ids), composition
    )
