"""The report on which measurements go with each subcommunity."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import leaves_list, linkage

from ..core import warn_of
from ..questions import SIGNIFICANT, Screening
from ..results import Model
from .association import about_names, identities_of
from .association_methods import measurements_paragraph
from .lettering import some_names
from .levels import KINDS
from .page import rounded, write_page, write_tsv

_MOST_IN_HEAT_MAP = 40
_LEADING = 3  # in each direction, in a subcommunity's sentence
_ROWS_SHOWN = 100


def _by_clearness(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[np.lexsort((-table["effect"].abs(), table["p"]))]


def _leading(found: pd.DataFrame) -> pd.DataFrame:
    """Give each subcommunity's strongest findings in each direction, from the strongest."""
    by_strength = found.iloc[np.argsort(-found["effect"].abs().to_numpy(), kind="stable")]
    return by_strength.groupby(["subcommunity", by_strength["effect"] > 0]).head(_LEADING)


def _shown(table: pd.DataFrame, found: pd.DataFrame) -> list[str]:
    """Choose the clearest measurements. Subcommunities take turns, so that none fills the map."""
    candidates = _by_clearness(found if len(found) else table)
    turn = candidates.groupby("subcommunity").cumcount().to_numpy()
    in_turn = candidates["measurement"].iloc[np.argsort(turn, kind="stable")]
    return list(dict.fromkeys(in_turn))[:_MOST_IN_HEAT_MAP]


def _clustered(effects: np.ndarray) -> np.ndarray:
    """Order the rows so that those which are alike stand together."""
    if len(effects) < 2:
        return np.arange(len(effects))
    return np.asarray(leaves_list(linkage(effects, "average", optimal_ordering=True)))


def _named(pair: Any, screening: Screening) -> str:
    """Give a measurement with its effect, and its plain correlation if that says otherwise."""
    known = screening.measurements[pair.measurement].dropna()
    plain = known.rank().corr(screening.abundance.loc[known.index, pair.subcommunity].rank())
    text = f"{pair.effect:.2f}"
    if plain * pair.effect <= 0:
        text += f", but {plain:.2f} unadjusted"
    return f"“{pair.measurement}” ({text.replace('-', '−')})"


def _sentence(found: pd.DataFrame, screening: Screening) -> str:
    """``found`` are one subcommunity's findings."""
    leading = _leading(found)
    clauses = []
    for word, sign in (("more", 1), ("less", -1)):
        pairs = leading[sign * leading["effect"] > 0]
        names = [_named(pair, screening) for pair in pairs.itertuples()]
        if rest := int((sign * found["effect"] > 0).sum()) - len(names):
            names.append(f"{rest:,} other{'s' if rest > 1 else ''}")
        if names:
            clauses.append(f"with {word} {some_names(names, most=len(names))}")
    return f"goes {'; and '.join(clauses)}."


def _figure_data(
    screening: Screening, found: pd.DataFrame, cards: list[dict[str, Any]]
) -> dict[str, Any]:
    table = screening.table
    shown = _shown(table, found)
    of_shown = table[table["measurement"].isin(shown)]
    effect, q = (
        of_shown.pivot(index="measurement", columns="subcommunity", values=column)[
            list(screening.abundance)
        ]
        for column in ("effect", "q")
    )
    order = effect.index[_clustered(effect.to_numpy())]
    clearest = _by_clearness(of_shown).iloc[0]
    return {
        "subcommunities": cards,
        "samples": list(screening.abundance.index),
        "abundance": rounded(screening.abundance.T),
        "measurements": list(order),
        "values": rounded(screening.measurements[order].T),
        "effects": rounded(effect.loc[order]),
        "q": rounded(q.loc[order]),
        "columnOrder": _clustered(effect.to_numpy().T).tolist(),
        "clearest": {
            "measurement": order.get_loc(clearest["measurement"]),
            "subcommunity": effect.columns.get_loc(clearest["subcommunity"]),
        },
        "significant": SIGNIFICANT,
    }


def write_measurements(folder: Path, screening: Screening, model: Model | None) -> None:
    about_model = about_names(screening.abundance, model, taxonomy=None)
    warn_of(about_model)
    table = screening.table
    found = table[table["q"] <= SIGNIFICANT]
    cards = identities_of(list(screening.abundance), model, taxonomy=None)
    sentences = {name: _sentence(rows, screening) for name, rows in found.groupby("subcommunity")}
    columns = screening.design.covariates.adjusters
    write_tsv(folder / "measurements.tsv", table)
    write_page(
        folder,
        "measurements",
        ["measurements.js"],
        _figure_data(screening, found, cards),
        design=screening.design,
        tested=screening.measurements.shape[1],
        found=found["measurement"].nunique(),
        sentences=sentences,
        by_id={card["id"]: card for card in cards},
        kinds=KINDS,
        significant=SIGNIFICANT,
        cautions={
            "notices": [*screening.notices, *about_model],
            "notes": [column.note for column in columns if column.note],
        },
        clearest=_by_clearness(table).head(_ROWS_SHOWN),
        pairs=len(table),
        methods=measurements_paragraph(screening),
    )
