"""Say which taxa were not the model's own, and where their reads went."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from ...core import Notice
from ...data import COARSER, RELATIVES, RENAMED, UNSEEN, counted, finest_name, percent
from .translating import Translation

# Every taxon with more of the reads is named.
_LARGE = 0.01
_MOST_LISTED = 3


class _Taxon(NamedTuple):
    """``counterparts`` are the finest names of the model's features that it was matched to."""

    name: str
    size: float
    counterparts: list[str]
    is_doubtful: bool


def _matched_taxa(translation: Translation, how: str) -> list[_Taxon]:
    """Give the taxa that were matched in this way: the doubtful first, each from the largest."""
    taxa = []
    for feature, (how_matched, model_features) in translation.matches.items():
        size = translation.sizes[feature]
        if how_matched != how or not size:
            continue
        name = finest_name(feature)
        counterparts = [
            finest_name(translation.lineages.get(model_feature, model_feature))
            for model_feature in model_features
        ]
        is_same_name = how == RENAMED and set(counterparts) == {name}
        taxa.append(_Taxon(name, size, counterparts, is_doubtful=not is_same_name))
    return sorted(taxa, key=lambda taxon: (not taxon.is_doubtful, -taxon.size))


def _describe(taxon: _Taxon, link: str) -> str:
    """``link`` is the word between the taxon and its counterparts."""
    if taxon.is_doubtful:
        counterparts = list(dict.fromkeys(taxon.counterparts))
        where = f"{link} {' + '.join(counterparts[:_MOST_LISTED])}"
        if len(counterparts) > _MOST_LISTED:
            where += f" and {len(counterparts) - _MOST_LISTED:,} more"
    else:
        where = "in another lineage"
    return f"{taxon.name} ({percent(taxon.size)}) {where}".strip()


def _list_taxa(translation: Translation, how: str, link: str, at_least: int = 0) -> str:
    """List the taxa that were matched in this way, from the largest."""
    taxa = _matched_taxa(translation, how)
    large = sum(taxon.is_doubtful and taxon.size > _LARGE for taxon in taxa)
    shown = taxa[: max(large, at_least)]
    text = "; ".join(_describe(taxon, link) for taxon in shown)
    if 0 < len(shown) < len(taxa):
        text += f"; and {counted(len(taxa) - len(shown), 'other')}"
    return text


def _extent(share: pd.Series) -> tuple[str, tuple[str, ...]]:
    """Say how much of the samples is affected, and give their IDs from the most affected."""
    affected = share[share > 0].sort_values(ascending=False, kind="stable")
    text = (
        f"They are {percent(share.mean())} of the average sample, and up to "
        f"{percent(affected.iloc[0])}, in {affected.index[0]!r}."
    )
    return text, tuple(affected.index)


def about_dividing(translation: Translation) -> list[Notice]:
    if not translation.lineages:
        return []
    message = (
        "The table names taxa, and the model's features are finer. So each taxon's reads were "
        "divided among the model's features of that lineage, by a guess. Subcommunities that "
        "differ only within a taxon cannot be told apart."
    )
    return [Notice("divided-among-features", message)]


def about_matches(translation: Translation) -> list[Notice]:
    notices = about_dividing(translation)
    if translation.renamed.any():
        extent, ids = _extent(translation.renamed)
        taxa = _list_taxa(translation, RENAMED, link="as", at_least=_MOST_LISTED)
        message = f"Check the taxa that were matched across databases: {taxa}. {extent}"
        notices.append(Notice("matched-across-databases", message, ids))
    if translation.with_relatives.any():
        extent, ids = _extent(translation.with_relatives)
        taxa = _list_taxa(translation, RELATIVES, link="with", at_least=_MOST_LISTED)
        message = (
            "Taxa that the model has not seen were counted with their nearest known relatives: "
            f"{taxa}. {extent}"
        )
        notices.append(Notice("counted-with-relatives", message, ids))
    if taxa := _list_taxa(translation, COARSER, link="among"):
        message = (
            "Use a table with finer names if you have one: the model tells apart the species or "
            "genera of some taxa, and the table does not. So their reads were divided by a guess: "
            f"{taxa}."
        )
        notices.append(Notice("coarser-names", message))
    if taxa := _list_taxa(translation, UNSEEN, link=""):
        message = f"The reads of taxa that the model has not seen were left out: {taxa}."
        notices.append(Notice("unseen-taxa", message))
    return notices
