"""The report that sets models side by side."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core import AUTO, InputError
from ..data import taxa_of
from ..results import Model, Solution, matched_distance
from . import alignment, methods, trust
from .colours import colour
from .page import rounded_shares, write_page
from .sample_data import describe_metadata
from .subcommunities import identities, leading_members

_LEAST_FLOW = 0.001


def _describe(
    number: int,
    model: Model,
    solution: Solution,
    lineage: list[int],
    taxonomy: pd.Series | None,
    metadata: pd.DataFrame | None,
) -> dict[str, Any]:
    taxa, c = taxa_of(model, taxonomy), model.settings.threshold
    average = model.average_shares()
    leading = leading_members(model, taxa, average)
    return {
        "name": f"Model {number}",
        "kind": f"{methods.kind(model)}, K = {len(lineage)}"
        + ("" if c is None else f", C = {c or AUTO}"),
        "seed": str(model.settings.random_seed),
        "verdict": trust.verdict(model, metadata).headline,
        "abundance": rounded_shares(solution.abundance.T),
        "subcommunities": [
            {
                **identity,
                "lineage": lineage[row],
                "colour": colour(lineage[row]),
                "share": float(solution.abundance[:, row].mean()),
                "leading": [each["name"] for each in leading[row][:3]],
            }
            for row, identity in enumerate(identities(model, taxa, average))
        ],
    }


def _links(solutions: list[Solution]) -> list[dict[str, Any]]:
    links = []
    for place, pair in enumerate(zip(solutions, solutions[1:])):
        moved, alike = alignment.flows(*pair), alignment.similarity(*pair)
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
    for model in models:
        model.require_samples("compare")
    # By kind and then rising K, so that the flows show splits. Names keep the order given.
    numbers = sorted(
        range(len(models)),
        key=lambda at: (methods.kind_rank(models[at]), len(models[at].subcommunity_ids)),
    )
    ordered = [models[at] for at in numbers]
    samples, solutions = alignment.on_common_ground(ordered)
    lineages = alignment.lineages(solutions)
    described = [
        _describe(at + 1, models[at], solution, lineage, taxonomy, metadata)
        for at, solution, lineage in zip(numbers, solutions, lineages)
    ]
    data = {
        "models": described,
        "samples": samples,
        "metadata": describe_metadata(metadata, samples, solutions[0].abundance),
        "links": _links(solutions),
    }
    write_page(
        folder,
        "comparison",
        ["samples.js", "comparison.js"],
        data,
        models=described,
        lineages=range(max(map(max, lineages)) + 1),
        distances=[
            [matched_distance(a.abundance, b.abundance) for b in solutions] for a in solutions
        ],
        metadata=data["metadata"],
        n_samples=len(samples),
        unshared=len({name for model in models for name in model.sample_ids}) - len(samples),
    )
