"""How the sampler tells a user that something is wrong or was changed."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass


class InputError(ValueError):
    """Input that cannot be used. The message starts with the remedy."""


class LTNLDAWarning(UserWarning):
    """Input was changed, or a result needs care."""


@dataclass(frozen=True)
class Notice:
    """A warning that is also stored with the result.

    Attributes
    ----------
    code : str
        A stable name for the kind of notice, such as ``empty-samples``.
    message : str
        What happened, in plain words.
    ids : tuple of str
        Every sample, feature or subcommunity concerned.
    """

    code: str
    message: str
    ids: tuple[str, ...] = ()


def warn_of(notices: Iterable[Notice]) -> None:
    for notice in notices:
        warnings.warn(notice.message, LTNLDAWarning, stacklevel=3)


def some_of(ids: Iterable[str]) -> str:
    """Quote up to five IDs, shortened so that a message stays readable."""
    listed = list(ids)
    shown = [repr(name if len(name) <= 40 else name[:37] + "...") for name in listed[:5]]
    return ", ".join(shown + ["..."] * (len(listed) > 5))
