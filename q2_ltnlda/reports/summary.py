"""The report on one model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from ..sampler.results.agreement import REPLICATES
from ..sampler.results.held_out import Perplexity
from ..sampler.results.model import Model
from . import composition, methods, trust
from .colours import colour
from .page import rounded, write_page
from .sample_data import describe_metadata
from .substitutions import LEAST_WEIGHT_OF_DATA, Substitution, TreeFindings
from .taxa import Taxa, leading

_SCRIPTS = ["samples.js", "abundance.js", "along.js", "composition.js", "tree.js", "diagnostics.js"]
_MOST_SUBSTITUTIONS = 300


def _held_out(perplexity: Perplexity) -> dict[str, Any]:
    table = perplexity.by_sample
    return {
        "samples": list(table.index),
        "perplexity": rounded(table["perplexity"]),
        "scored": table["reads-scored"].tolist(),
        "dropped": table["reads-dropped"].tolist(),
        "overall": perplexity.overall,
    }


def write_summary(
    folder: Path,
    model: Model,
    taxonomy: pd.Series | None = None,
    metadata: pd.DataFrame | None = None,
    perplexity: Perplexity | None = None,
) -> None:
    taxa, abundance = Taxa(model.feature_ids, taxonomy), model.abundance_estimate
    groupings = taxa.groupings()
    findings = TreeFindings(model, taxa.labels) if model.has_random_effects else None
    subcommunities: list[dict[str, Any]] = []
    substitutions: list[Substitution] = []
    tops, average, replication = [], model.average_shares(), model.replication
    for row, name in enumerate(model.subcommunity_ids):
        versions = composition.versions_of(model, row)
        tops.append(
            [composition.top_taxa(model, average, row, each, versions) for each in groupings]
        )
        substitutions.extend(findings.substitutions(row, versions) if findings else ())
        subcommunities.append(
            {
                "id": name,
                "colour": colour(row),
                "share": float(abundance.mean[:, row].mean()),
                "leading": leading(average[row], taxa.labels, 4),
                "replication": replication and float(replication.by_subcommunity[row]),
                "chains": round(model.chains.reproducibility[row] * len(model.chains.pooled)),
            }
        )
    substitutions.sort(key=lambda each: -each.swing * subcommunities[each.row]["share"])
    data = {
        "subcommunities": subcommunities,
        "samples": model.sample_ids,
        "metadata": describe_metadata(metadata, model.sample_ids),
        "abundance": {
            name: rounded(getattr(abundance, name).T) for name in ("mean", "lower", "upper")
        },
        "ranks": [grouping.rank for grouping in groupings],
        "composition": tops,
        "tree": findings and findings.for_figure(),
        "diagnostics": trust.diagnostics(model),
        "heldOut": perplexity and _held_out(perplexity),
    }
    write_page(
        folder,
        "summary",
        _SCRIPTS,
        data,
        model=model,
        kind=methods.kind(model),
        threshold=methods.threshold(model),
        subcommunities=subcommunities,
        verdict=trust.verdict(model),
        metadata=data["metadata"],
        unlisted_features=taxa.unlisted,
        replicates=REPLICATES,
        present=composition.PRESENT,
        findings=findings,
        substitutions=substitutions[:_MOST_SUBSTITUTIONS],
        all_substitutions=len(substitutions),
        weight_of_data=LEAST_WEIGHT_OF_DATA,
        perplexity=perplexity,
        settings=methods.settings(model),
        methods=methods.paragraph(model),
    )
