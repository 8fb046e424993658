"""The summary's part on minor subcommunities."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..analysis import MinorSet, correlation_with_depth, member_shares, minor_sets_of
from ..data import as_groups, is_found_in_reagents, is_named_like_batches
from ..results import Model, between_batches
from .lettering import minor_in_a_sentence, some_names
from .sample_data import where_highest

# A rare set is noisier than a subcommunity, so a weaker link with the depth is worth a caution.
_FOLLOWS_DEPTH = -0.3
# Of the variance of its ranks. Real sets differ between cohorts too, by up to about half of this.
_MUCH_BETWEEN_BATCHES = 0.25
_MOST_SAMPLES_DRAWN = 400
_MOST_MEMBERS_DRAWN = 10


def _batch_columns(model: Model, metadata: pd.DataFrame | None) -> dict[str, np.ndarray]:
    """Give the batches that the fit had, and those that the metadata seems to name."""
    columns = {}
    if metadata is not None:
        for name in filter(is_named_like_batches, metadata.columns):
            values = as_groups(metadata[name].reindex(list(model.sample_ids))).values
            columns[str(name)] = pd.factorize(values)[0]
    if model.batches is not None:
        columns[model.batches.column] = model.batches.number
    return columns


def _signs_of_a_kit(
    sets: list[MinorSet], totals: np.ndarray, model: Model, batches: dict[str, np.ndarray]
) -> list[list[str]]:
    """Give each one's reasons to be checked for contamination."""
    signs: list[list[str]] = [[] for _ in sets]
    correlation = correlation_with_depth(model, totals)
    for number in np.flatnonzero(correlation <= _FOLLOWS_DEPTH):
        signs[number].append(
            f"Shallower samples have more of it (rank correlation {correlation[number]:.2f})."
        )
    ranks = pd.DataFrame(totals).rank().to_numpy()
    for column, batch in batches.items():
        between = between_batches(ranks, batch)
        follows = between.follows_batch & (between.share >= _MUCH_BETWEEN_BATCHES)
        for number in np.flatnonzero(follows):
            signs[number].append(f"It differs much by “{column}”.")
    for number, minor in enumerate(sets):
        listed = sum(map(is_found_in_reagents, minor.names))
        if 2 * listed > len(minor.names):
            signs[number].append(
                f"{listed} of its {len(minor.names)} members have been found in reagents "
                "(Salter et al., 2014)."
            )
    return signs


def _ranks_beyond(totals: np.ndarray, batches: dict[str, np.ndarray]) -> np.ndarray:
    """One bloom would decide a rare set's means, and a batch would hide what else goes with it."""
    ranks = pd.DataFrame(totals).rank()
    for batch in batches.values():
        ranks -= ranks.groupby(batch).transform("mean")
    return np.asarray(ranks)


def _picture(minor: MinorSet, shares: np.ndarray) -> dict[str, Any]:
    """Only the first member orders the samples, so the others look alike only if they are."""
    in_order = np.argsort(shares[:, 0], kind="stable")
    places = np.linspace(0, len(in_order) - 1, min(len(in_order), _MOST_SAMPLES_DRAWN))
    drawn = in_order[places.round().astype(int)]
    members = shares[drawn, :_MOST_MEMBERS_DRAWN].T
    return {
        "title": f"{minor.number}. {some_names(minor.names)}",
        "names": minor.names[:_MOST_MEMBERS_DRAWN],
        "members": len(minor.names),
        "samples": drawn.tolist(),
        "shares": [[float(f"{share:.3g}") for share in row] for row in members.tolist()],
    }


def describe_minor(
    model: Model,
    taxonomy: pd.Series | None,
    metadata: pd.DataFrame | None,
    described: dict[str, Any],
) -> list[dict[str, Any]]:
    """Give a card for each. ``described`` is the metadata as the page has it."""
    sets = minor_sets_of(model, taxonomy)
    if not sets or model.minor_sets is None:
        return []
    of_members = member_shares(model)
    member_of = model.minor_sets.member_of
    blocks = [of_members[:, member_of == number] for number in range(len(sets))]
    totals = np.column_stack([np.asarray(block.sum(axis=1)).ravel() for block in blocks])
    subject = np.arange(len(totals)) if model.subjects is None else model.subjects.number
    known_subject = None if model.subjects is None else subject
    batches = _batch_columns(model, metadata)
    highest = where_highest(described, totals, known_subject, _ranks_beyond(totals, batches))
    signs = _signs_of_a_kit(sets, totals, model, batches)
    cards = []
    for number, minor in enumerate(sets):
        shares = blocks[number].toarray()
        has_most = 2 * (shares > 0).sum(axis=1) > len(minor.names)
        cards.append(
            {
                "id": minor.id,
                "number": minor.number,
                "called": minor_in_a_sentence(minor.number, minor.names),
                "short": some_names(minor.names),
                "share": float(totals[:, number].mean()),
                "members": list(zip(minor.names, shares.mean(axis=0).tolist())),
                "carriers": len(set(subject[has_most])),
                "of": int(subject.max() + 1),
                "unit": "samples" if model.subjects is None else "subjects",
                "highest": highest[number],
                "signs": signs[number],
                "picture": _picture(minor, shares),
            }
        )
    return cards


def minor_table(model: Model, taxonomy: pd.Series | None) -> pd.DataFrame:
    """Give ``Model.minor`` with each feature's member, for the download."""
    names = [
        name
        for minor in minor_sets_of(model, taxonomy)
        for name, features in zip(minor.names, minor.features)
        for _ in features
    ]
    table = model.minor
    table.insert(1, "member", names)
    return table
