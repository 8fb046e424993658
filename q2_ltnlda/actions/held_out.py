"""Apply a model to samples that it was not fitted to."""

from dataclasses import replace
from typing import Optional, Union

import biom
import pandas as pd
from q2_types.feature_table import BIOMV210Format

from .. import api
from ..core import APPLYING, InputPolicy
from ..data import COARSER, RELATIVES, RENAMED, UNSEEN, WITHIN, CountTable
from ..framework import Seed, announce, prominent_warnings, settle_seed, settle_threads
from ..results import MATCHES, RENAMED_SHARE, WITH_RELATIVES, Model, Perplexity
from .outputs import as_biom, as_biom_file

_MATCHED = {
    RENAMED: "matched to",
    WITHIN: "added to",
    RELATIVES: "counted with",
    COARSER: "divided among",
    UNSEEN: "dropped",
}
# Of the model's features that one name was matched to. The rest are only counted.
_MOST_LISTED = 3


def perplexity(
    table: CountTable,
    model: Model,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = APPLYING.burn_in,
    draws: int = APPLYING.draws,
    thin: Optional[int] = APPLYING.thin,
    random_seed: Seed = None,
    n_threads: Union[int, str] = 1,
) -> Perplexity:
    with prominent_warnings():
        scores = api.perplexity(
            table,
            model,
            schedule=replace(APPLYING, burn_in=burn_in, draws=draws, thin=thin),
            policy=InputPolicy(fractional_counts=fractional_counts),
            random_seed=settle_seed(random_seed),
            n_threads=settle_threads(n_threads),
            progress=True,
        )
    announce(
        f"Overall perplexity: {scores.overall:.6g} (lower is better). "
        f"To compare another model, score it with the seed {scores.random_seed}."
    )
    return scores


def _print_matches(attrs: dict) -> None:
    for name, (how, model_features) in attrs.get(MATCHES, {}).items():
        listed = " + ".join(model_features[:_MOST_LISTED])
        if len(model_features) > _MOST_LISTED:
            listed += f" and {len(model_features) - _MOST_LISTED:,} more"
        print(f"{name}: {_MATCHED[how]} {listed}".rstrip())
    for key, what in (
        (RENAMED_SHARE, "matched across databases"),
        (WITH_RELATIVES, "counted with relatives"),
    ):
        for name, share in attrs.get(key, {}).items():
            if share:
                print(f"{name}: {share:.2%} {what}")


def predict(
    table: CountTable,
    model: Model,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = APPLYING.burn_in,
    draws: int = APPLYING.draws,
    thin: Optional[int] = APPLYING.thin,
    random_seed: Seed = None,
    n_threads: Union[int, str] = 1,
) -> BIOMV210Format:
    seed = settle_seed(random_seed)
    with prominent_warnings():
        abundance = api.predict(
            table,
            model,
            schedule=replace(APPLYING, burn_in=burn_in, draws=draws, thin=thin),
            policy=InputPolicy(fractional_counts=fractional_counts),
            random_seed=seed,
            n_threads=settle_threads(n_threads),
            progress=True,
        )
    _print_matches(abundance.attrs)
    # Older frameworks cannot add a drawn seed to provenance, so the table carries it.
    return as_biom_file(abundance, table_id=f"random_seed={seed}")


def assign_reads(
    table: CountTable, model: Model, taxonomy: pd.Series = None
) -> (biom.Table, pd.Series):  # type: ignore[syntax]
    with prominent_warnings():
        counts, labels = api.assign_reads(table, model, taxonomy)
    return as_biom(counts), labels


def minor_abundance(table: CountTable, model: Model) -> biom.Table:
    with prominent_warnings():
        return as_biom(api.minor_abundance(table, model))
