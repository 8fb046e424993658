"""Find the subcommunities of one study in another."""

from __future__ import annotations

import pandas as pd

from ..core import InputError
from ..results import Model


def match_subcommunities(first: Model, second: Model) -> pd.DataFrame:
    """Match two models' subcommunities by their members. They need share no sample.

    Members are compared at the finest rank that both models name, across databases.

    Parameters
    ----------
    first, second : Model
        Fitted or published.

    Returns
    -------
    DataFrame
        A row for each of the first's subcommunities. ``match`` is the ID of the second's, or
        missing if it has none like it. Two have the same match if the first splits it in two.
        ``similarity`` runs from 0, for no member in common, to 1 for the same shares. With no
        match, it is that of the nearest.

    Examples
    --------
    >>> from q2_ltnlda import model_from_compositions
    >>> genera = ["Bacteroides", "Blautia", "Prevotella", "Rothia"]
    >>> ours = pd.DataFrame([[8, 2, 0, 0], [0, 1, 0, 9]], ["B", "R"], genera)
    >>> theirs = pd.DataFrame([[0, 3, 7, 0], [7, 3, 0, 0]], ["one", "two"], genera)
    >>> models = model_from_compositions(ours), model_from_compositions(theirs)
    >>> match_subcommunities(*models).round(2).values.tolist()
    [['two', 0.99], [None, 0.09]]
    """
    from ..questions import table_of_matches

    for model in (first, second):
        if not isinstance(model, Model):
            raise InputError(
                f"Give two models, not a {type(model).__name__}. model_from_compositions makes one "
                "of a table, and an artifact's view(Model) gives its own."
            )
    return table_of_matches(first, second)
