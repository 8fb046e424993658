"""How the sampler tells a user that something is wrong or was changed."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from .ambient import current_analysis, is_news


class InputError(ValueError):
    """Input that cannot be used. The message starts with the remedy."""


class LTNLDAWarning(UserWarning):
    """Input was changed, or a result needs care."""


@dataclass(frozen=True)
class Notice:
    """A warning that is stored too: a stable ``code``, plain words, and all the IDs concerned."""

    code: str
    message: str
    ids: tuple[str, ...] = ()


# What a user can do nothing about. An analysis leaves these to its summary.
_ONLY_FOR_THE_RECORD = {
    *("pruned-tips", "single-child-nodes", "polytomies"),
    *("empty-features", "proportions"),
}


def warn_of(notices: Iterable[Notice]) -> None:
    for notice in notices:
        is_left_out = current_analysis() is not None and notice.code in _ONLY_FOR_THE_RECORD
        if not is_left_out and is_news(notice.message, is_warning=True):
            warnings.warn(notice.message, LTNLDAWarning, stacklevel=3)


def some_of(ids: Iterable[str]) -> str:
    """Quote up to five IDs, shortened so that a message stays readable."""
    listed = list(ids)
    shown = [repr(name if len(name) <= 40 else name[:37] + "...") for name in listed[:5]]
    return ", ".join(shown + ["..."] * (len(listed) > 5))


@contextmanager
def naming_memory() -> Iterator[None]:
    """Python's MemoryError has no text, and a library that cannot be loaded blames its file."""
    try:
        yield
    except (MemoryError, ImportError, OSError) as error:
        is_memory = re.search("failed to map|allocate memory", f"{error} {error.__context__}")
        if not (is_memory or isinstance(error, MemoryError)):
            raise
        message = "Use a machine or a job with more memory: q2-ltnlda ran out of it."
        raise MemoryError(f"{message} {error}".strip()) from error
