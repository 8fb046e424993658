"""Keep a difference in depth from looking like taxa that come and go."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import Notice, Purpose, generator
from ...data import CountTable, of_cells
from ..association.confounders import uneven_depths
from ..association.design import Design

THINNED = "thinned"
# A smaller ratio of depths is left to the regression, which allows for the depth too.
_UNEVEN = 1.25
# The shallowest samples are not matched, or one failed library would cost all their reads.
_LEFT_SHALLOWER = 0.1
# numpy draws without replacement only from fewer reads than this.
_TOO_MANY_READS = 10**9


def depths_of(table: CountTable) -> np.ndarray:
    """Proportions have no reads, but their smallest share shows how rare a taxon could be seen."""
    if table.has_depth:
        return table.sample_reads.astype(float)
    smallest = np.minimum.reduceat(table.counts.data, table.counts.indptr[:-1])
    return np.asarray(table.sample_reads / smallest)


def _thinned(table: CountTable, depths: np.ndarray, depth: int) -> CountTable:
    """Draw fewer reads from each deeper sample, as a shallower run would have."""
    rng = generator(0, Purpose.THINNING)
    counts = table.counts.copy()
    counts.data = np.rint(counts.data * of_cells(counts, depths / table.sample_reads)).astype(int)
    for row in np.flatnonzero(depths > depth):
        reads = counts.data[counts.indptr[row] : counts.indptr[row + 1]]
        if reads.sum() >= _TOO_MANY_READS:
            reads[:] = rng.multinomial(depth, reads / reads.sum())
        elif reads.sum() > depth:
            reads[:] = rng.multivariate_hypergeometric(reads, depth)
    counts.eliminate_zeros()
    return replace(table, counts=counts, has_depth=True)


def at_even_depth(table: CountTable, design: Design) -> tuple[CountTable, list[Notice]]:
    """``table`` has the rows of the design. It is thinned only if a tested column needs that."""
    depths = depths_of(table)
    uneven = [name for name, low, high in uneven_depths(design, depths) if high > _UNEVEN * low]
    if not uneven:
        return table, []
    depth = round(np.quantile(depths, _LEFT_SHALLOWER))
    message = (
        f"The sequencing depth goes with {uneven[0]!r}, and deeper samples show more taxa. So "
        f"for the tests of members, deeper samples were thinned to "
        f"{'' if table.has_depth else 'the equal of '}{depth:,} reads. Rare taxa may be missed."
    )
    return _thinned(table, depths, depth), [Notice(THINNED, message)]
