"""Notice a profile that lists every rank at once."""

from collections import defaultdict

import numpy as np

from ..problems import InputError, some_of
from ..taxonomy.lineages import are_lineages, read_lineage
from .table import CountTable

# Profilers round each number that they write.
_ROUNDING = 0.02


def refuse_nested_ranks(table: CountTable) -> None:
    """A clade's row may hold only what was not named further, but not its members' reads too."""
    if not are_lineages(table.feature_ids):
        return
    lineages = [read_lineage(name) for name in table.feature_ids]
    position = {lineage: at for at, lineage in enumerate(lineages)}
    members: dict[int, list[int]] = defaultdict(list)
    for at, lineage in enumerate(lineages):
        above = (lineage[:depth] for depth in range(len(lineage) - 1, 0, -1))
        if (parent := next((each for each in above if each in position), None)) is not None:
            members[position[parent]].append(at)
    columns, holding = table.counts.tocsc(), []
    for clade, within in members.items():
        total = np.asarray(columns[:, within].sum(axis=1))
        if total.any() and (columns[:, clade].toarray() >= (1 - _ROUNDING) * total).all():
            holding.append(table.feature_ids[clade])
    if holding and len(holding) >= 0.8 * len(members):
        raise InputError(
            "Keep the rows of one rank, such as those of a MetaPhlAn profile that have s__ but no "
            "t__. This table lists several ranks at once, so it counts the same reads several "
            f"times: {some_of(sorted(holding, key=len))} include their members."
        )
