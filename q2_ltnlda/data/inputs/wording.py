"""Phrases that the messages about input share."""

from collections.abc import Iterable

from ...core import Notice, some_of


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(ids: Iterable[str], noun: str) -> str:
    """Give the count and the first few IDs, sorted so that input order does not show."""
    in_order = sorted(ids)
    return f"{counted(len(in_order), noun)}: {some_of(in_order)}"


def notice_about(code: str, what_happened: str, ids: Iterable[str], noun: str) -> list[Notice]:
    """Make one notice about these IDs, or none if there are no IDs."""
    in_order = tuple(sorted(ids))
    if not in_order:
        return []
    return [Notice(code, f"{what_happened} ({listed(in_order, noun)}).", in_order)]


def percent(share: float) -> str:
    """Write a share without rounding some to none, or most to all."""
    if 0 < share < 0.001:
        return "less than 0.1%"
    if 0.999 < share < 1:
        return "more than 99.9%"
    return f"{share:.1%}"
