"""Say which taxa were not the model's own, and where their reads went."""

from __future__ import annotations

import pandas as pd

from ...core import Notice
from ...data import COARSER, RELATIVES, RENAMED, UNSEEN, counted, finest_name, percent
from .translating import Translation

# Every taxon with more of the reads is named.
_LARGE = 0.01
_MOST_LISTED = 3


def _taxa(found: Translation, how: str, link: str, at_least: int = 0) -> str:
    """List the taxa that were matched in this way, from the largest."""
    names = [name for name, it in found.matches.items() if it[0] == how and found.sizes[name]]

    def is_doubtful(name: str) -> bool:
        own = found.matches[name][1]
        return how != RENAMED or [*map(finest_name, own)] != [finest_name(name)]

    def described(name: str) -> str:
        own = list(dict.fromkeys(map(finest_name, found.matches[name][1])))
        more = f" and {len(own) - _MOST_LISTED:,} more" * (len(own) > _MOST_LISTED)
        where = f"{link} {' + '.join(own[:_MOST_LISTED])}{more}"
        where = where if is_doubtful(name) else "in another lineage"
        return f"{finest_name(name)} ({percent(found.sizes[name])}) {where}".strip()

    names.sort(key=lambda name: (not is_doubtful(name), -found.sizes[name]))
    large = sum(is_doubtful(name) and found.sizes[name] > _LARGE for name in names)
    shown = names[: max(large, at_least)]
    rest = f"; and {counted(len(names) - len(shown), 'other')}" * (0 < len(shown) < len(names))
    return "; ".join(map(described, shown)) + rest


def _extent(share: pd.Series) -> tuple[str, tuple[str, ...]]:
    hit = share[share > 0].sort_values(ascending=False, kind="stable")
    text = f"They are {percent(share.mean())} of the average sample, and up to "
    return f"{text}{percent(hit.iloc[0])}, in {hit.index[0]!r}.", tuple(hit.index)


def about_matches(found: Translation) -> list[Notice]:
    notices = []
    if found.renamed.any():
        text, ids = _extent(found.renamed)
        taxa = _taxa(found, RENAMED, "as", _MOST_LISTED)
        message = f"Check the taxa that were matched across databases: {taxa}. {text}"
        notices.append(Notice("matched-across-databases", message, ids))
    if found.with_relatives.any():
        text, ids = _extent(found.with_relatives)
        message = (
            "Taxa that the model has not seen were counted with their nearest known relatives: "
            f"{_taxa(found, RELATIVES, 'with', _MOST_LISTED)}. {text}"
        )
        notices.append(Notice("counted-with-relatives", message, ids))
    if taxa := _taxa(found, COARSER, "among"):
        message = (
            "Use a table with finer names if you have one: the model tells apart the species or "
            "genera of some taxa, and the table does not. So their reads were divided by a guess: "
            f"{taxa}."
        )
        notices.append(Notice("coarser-names", message))
    if taxa := _taxa(found, UNSEEN, ""):
        message = f"The reads of taxa that the model has not seen were left out: {taxa}."
        notices.append(Notice("unseen-taxa", message))
    return notices
