"""The report on which subcommunities the models of different studies share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from .. import __version__
from ..data import counted, taxa_of
from ..questions import FEATURES, LEAST_SIMILARITY, POWER, Lineup, Link, Place, line_up
from ..results import LOCAL, Model
from .alignment import shared_samples
from .lettering import some_names
from .levels import standings
from .page import percent, write_page, write_tsv
from .subcommunities import identities, leading_members

# With more models, the page opens on a figure that has no room for their members.
_MOST_SIDE_BY_SIDE = 4
# With more of a subcommunity unnamed, its named members may not stand for it.
_MOST_UNNAMED = 0.5

Cards = dict[Place, dict[str, Any]]


def _model_name(position: int) -> str:
    return f"Model {position + 1}"


def _cards(models: Sequence[Model], taxonomy: pd.Series | None) -> Cards:
    """Describe each subcommunity as its own summary does."""
    cards = {}
    for position, model in enumerate(models):
        taxa = taxa_of(model, None if model.lineages else taxonomy)
        average = model.average_shares()
        leading = leading_members(model, taxa, average)
        kinds = [standing["kind"] for standing in standings(model.replication, len(average))]
        for row, identity in enumerate(identities(model, taxa, average)):
            cards[Place(position, row)] = {
                **identity,
                "model": position,
                "number": row + 1,
                "kind": kinds[row],
                "members": [[member["name"], member["share"]] for member in leading[row]],
            }
    return cards


def _models_in(row: list[Place]) -> Counter[int]:
    return Counter(place.model for place in row)


def _unmatched(lineup: Lineup) -> list[Place]:
    matched = {place for link in lineup.links for place in (link.first, link.second)}
    return sorted(row[0] for row in lineup.rows if row[0] not in matched)


def _headline(lineup: Lineup) -> str:
    models = len(lineup.models)
    shared = [_models_in(row) for row in lineup.rows if len(row) > 1]
    if not shared:
        return "These models have no subcommunity in common."
    in_all = sum(len(times) == models for times in shared)
    whom = "Both models" if models == 2 else f"All {models} models"
    if in_all:
        sentence = f"{whom} have {in_all} subcommunit{'y' if in_all == 1 else 'ies'} in common"
    else:
        sentence = f"No subcommunity is in all {models} models"
    if in_some := len(shared) - in_all:
        sentence += f"; {in_some} {'more ' * bool(in_all)}{_is(in_some)} in two or more"
    if splits := sum(max(times.values()) > 1 for times in shared):
        sentence += f", counting {splits} that a model splits"
    if alone := len(_unmatched(lineup)):
        sentence += f"; {alone} {_is(alone)} in only one model"
    return f"{sentence}."


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _of_model(place: Place, cards: Cards) -> Markup:
    return Markup("{} of {}").format(cards[place]["called"], _model_name(place.model))


def _splits(lineup: Lineup, cards: Cards) -> list[Markup]:
    sentences = []
    for (one, other), matching in lineup.matchings.items():
        for match in (match for match in matching.matches if match.is_split):
            sides = [
                [Place(one, row) for row in match.first],
                [Place(other, row) for row in match.second],
            ]
            (whole,), parts = sorted(sides, key=len)
            listed = Markup(" and ").join(cards[part]["called"] for part in sorted(parts))
            sentences.append(
                Markup("{} splits {} into {}.").format(
                    _model_name(parts[0].model), _of_model(whole, cards), listed
                )
            )
    return sentences


def _others(place: Place, links: list[Link]) -> list[int]:
    """Give the models that have a match for this subcommunity."""
    linked = [(link.first, link.second) for link in links if place in (link.first, link.second)]
    return sorted({end.model for ends in linked for end in ends} - {place.model})


def _local_but_shared(lineup: Lineup, cards: Cards) -> list[Markup]:
    sentences = []
    for place, card in cards.items():
        if card["kind"] == LOCAL and (others := _others(place, lineup.links)):
            names = some_names([_model_name(other) for other in others], most=len(others))
            sentences.append(
                Markup("{} is local in its own study, but has a match in {}.").format(
                    _of_model(place, cards), names
                )
            )
    return sentences


def _row(row: list[Place], lineup: Lineup, cards: Cards) -> dict[str, Any]:
    similarities = [
        link.similarity for link in lineup.links if link.first in row and link.second in row
    ]
    ends = dict.fromkeys(
        f"{similarity:.2f}" for similarity in (min(similarities), max(similarities))
    )
    return {
        "cards": [cards[place] for place in row],
        "similarity": " to ".join(ends),
    }


def _table(lineup: Lineup, cards: Cards) -> pd.DataFrame:
    """Give a row for each match, and one for each subcommunity that has none."""

    def cells(place: Place) -> tuple[str, str, str]:
        return _model_name(place.model), cards[place]["id"], cards[place]["name"]

    rows: list[tuple[Any, ...]] = [
        (
            *cells(link.first),
            *cells(link.second),
            "same" if link.splitting is None else f"split in {_model_name(link.splitting)}",
            round(link.similarity, 4),
        )
        for link in sorted(lineup.links, key=lambda link: (link.first, link.second))
    ]
    rows += [(*cells(place), "", "", "", "no match", None) for place in _unmatched(lineup)]
    columns = ["model", "subcommunity", "name"]
    other_columns = [f"other-{column}" for column in columns]
    return pd.DataFrame(rows, columns=[*columns, *other_columns, "relation", "similarity"])


def _compared_by(lineup: Lineup) -> str:
    ranks = {matching.similarities.rank for matching in lineup.matchings.values()}
    words = sorted("feature ID" if rank == FEATURES else rank.lower() for rank in ranks)
    return " or ".join(words)


def _methods(lineup: Lineup) -> str:
    return (
        f"The subcommunities of {len(lineup.models)} models were matched by composition, using "
        f"q2-ltnlda {__version__}. Each pair of models was compared by {_compared_by(lineup)}. The "
        "similarity of two subcommunities was the cosine of their members' shares, raised to the "
        f"power {POWER}. Where names were compared, reads with none were left out. Names were "
        "matched across databases, and one that could stand for several of the other model's was "
        "divided among them. A subcommunity was matched to its nearest in another model if their "
        f"similarity was at least {LEAST_SIMILARITY}, and at least what one of them typically had "
        "with the others of its own model. A further one that added clearly to the match made it "
        "a split."
    )


def _about_unnamed(lineup: Lineup, cards: Cards) -> list[Markup]:
    unnamed = {
        Place(model, row): share
        for pair, matching in lineup.matchings.items()
        for model, shares in zip(pair, matching.similarities.unnamed)
        for row, share in enumerate(shares)
    }
    message = Markup("{} was compared by only {} of it: the rest has no name below a kingdom.")
    return [
        message.format(_of_model(place, cards), percent(1 - share))
        for place, share in sorted(unnamed.items())
        if share > _MOST_UNNAMED
    ]


def _cautions(lineup: Lineup) -> list[str]:
    cautions = []
    for one, other in combinations(range(len(lineup.models)), 2):
        models = lineup.models[one], lineup.models[other]
        names = f"{_model_name(one)} and {_model_name(other)}"
        if shared := len(shared_samples(models)):
            cautions.append(
                f"{names} both have {counted(shared, 'sample ID')}. If those are the same samples, "
                "a match between the two is not independent evidence."
            )
        is_by_id = lineup.matchings[one, other].similarities.rank == FEATURES
        if is_by_id and not all(model.lineages for model in models):
            cautions.append(
                f"{names} were compared by their feature IDs alone. That is right only if an ID "
                "means the same microbe in both."
            )
    return cautions


def write_matching(folder: Path, models: Sequence[Model], taxonomy: pd.Series | None) -> None:
    lineup = line_up(models, taxonomy)
    cards = _cards(models, taxonomy)
    unmatched = _unmatched(lineup)
    alone = [row[0] for row in lineup.rows if len(row) == 1]
    described = [
        {
            "name": _model_name(position),
            "kind": counted(len(model.sample_ids), "sample") if model.sample_ids else "published",
        }
        for position, model in enumerate(models)
    ]
    data = {
        "models": described,
        "matches": [_row(row, lineup, cards) for row in lineup.rows if len(row) > 1],
        "between": [cards[place] for place in alone if place not in unmatched],
        "unmatched": [cards[place] for place in unmatched],
    }
    write_tsv(folder / "matches.tsv", _table(lineup, cards))
    write_page(
        folder,
        "matching",
        ["matching.js"],
        data,
        models=described,
        headline=_headline(lineup),
        has_overview=len(models) > _MOST_SIDE_BY_SIDE and bool(data["matches"]),
        has_between=bool(data["between"]),
        compared_by=_compared_by(lineup),
        splits=_splits(lineup, cards),
        local=_local_but_shared(lineup, cards),
        cautions=[*_cautions(lineup), *_about_unnamed(lineup, cards)],
        methods=_methods(lineup),
    )
