"""The report that sets models of the same samples side by side."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core import AUTO, InputError
from ..data import taxa_of
from ..questions import NothingToMatchBy
from ..results import Model, Solution, matched_distance
from . import alignment, methods, trust
from .colours import colour
from .matching import write_matching
from .page import rounded_shares, write_page
from .sample_data import describe_metadata
from .subcommunities import identities, leading_members

_LEAST_FLOW = 0.001  # a thinner link would not be seen
_LEADERS_SHOWN = 3


def _describe(
    number: int,
    model: Model,
    solution: Solution,
    lineage: list[int],
    taxonomy: pd.Series | None,
    metadata: pd.DataFrame | None,
) -> dict[str, Any]:
    taxa = taxa_of(model, taxonomy)
    average = model.average_shares()
    leading = leading_members(model, taxa, average)
    kind = f"{methods.kind(model)}, K = {len(lineage)}"
    if (c := model.settings.threshold) is not None:
        kind += f", C = {c or AUTO}"
    return {
        "name": f"Model {number}",
        "kind": kind,
        "seed": str(model.settings.random_seed),
        "verdict": trust.verdict(model, metadata).headline,
        "abundance": rounded_shares(solution.abundance.T),
        "subcommunities": [
            {
                **identity,
                "lineage": lineage[row],
                "colour": colour(lineage[row]),
                "share": float(solution.abundance[:, row].mean()),
                "leading": [member["name"] for member in leading[row][:_LEADERS_SHOWN]],
            }
            for row, identity in enumerate(identities(model, taxa, average))
        ],
    }


def _links(solutions: list[Solution]) -> list[dict[str, Any]]:
    """List the flows from each model's subcommunities to the next model's."""
    links = []
    for place, (first, second) in enumerate(zip(solutions, solutions[1:])):
        moved = alignment.flows(first, second)
        alike = alignment.similarity(first, second)
        links += [
            {
                "model": place,
                "from": old,
                "to": new,
                "share": moved[old, new],
                "similarity": alike[old, new],
            }
            for old, new in np.argwhere(moved >= _LEAST_FLOW).tolist()
        ]
    return links


def write_comparison(
    folder: Path,
    models: Sequence[Model],
    taxonomy: pd.Series | None = None,
    metadata: pd.DataFrame | None = None,
) -> None:
    if not models:
        raise InputError("Give at least one model to compare.")
    if len(models) == 1 and not models[0].sample_ids:
        raise InputError("Give a second model to compare with this published one.")
    if not alignment.are_of_one_study(models):
        try:
            return write_matching(folder, models, taxonomy)
        except NothingToMatchBy:
            # A few shared samples are then all that there is to go by.
            if not alignment.shared_samples(models):
                raise
    # By kind and then rising K, so that the flows show splits. Names keep the order given.
    order = sorted(
        range(len(models)),
        key=lambda place: (methods.kind_rank(models[place]), len(models[place].subcommunity_ids)),
    )
    ordered = [models[place] for place in order]
    samples, solutions = alignment.on_common_ground(ordered)
    lineages = alignment.lineages(solutions)
    described = [
        _describe(place + 1, models[place], solution, lineage, taxonomy, metadata)
        for place, solution, lineage in zip(order, solutions, lineages)
    ]
    data = {
        "models": described,
        "samples": samples,
        "metadata": describe_metadata(metadata, samples, solutions[0].abundance),
        "links": _links(solutions),
    }
    all_samples = {name for model in models for name in model.sample_ids}
    write_page(
        folder,
        "comparison",
        ["samples.js", "comparison.js"],
        data,
        models=described,
        lineages=range(max(max(numbers) for numbers in lineages) + 1),
        distances=[
            [matched_distance(first.abundance, second.abundance) for second in solutions]
            for first in solutions
        ],
        metadata=data["metadata"],
        n_samples=len(samples),
        unshared=len(all_samples) - len(samples),
    )
