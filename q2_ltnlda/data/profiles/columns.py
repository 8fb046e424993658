"""Tell the samples' columns from those that only look like them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputError, Notice, some_of
from ..inputs.wording import notice_about
from ..taxonomy.lineages import RANKS

_OF_TAXA = re.compile(
    rf"{'|'.join(RANKS)}|superkingdom|clade|subspecies|species (sub)?group|additional_species|motu"
    r"|(ncbi|clade|gtdb|otu|feature)?[ _.]?(tax(on(omy)?)?)?[ _.]?ids?|(consensus_)?taxonomy"
    r"|name|rank|(id_|rank_)?lineage|confidence",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"((grand|row|col(umn)?)[ _.]?)?(totals?|sums?|summe|somme|gesamt|mean|average):?",
    re.IGNORECASE,
)
_OF_ONE_SAMPLE = re.compile(
    r"((relative|sequence)_)?abundance|count|estimated[ _](counts|number_of_reads.*)"
    r"|metaphlan\d?_analysis",
    re.IGNORECASE,
)
_DEPTHS = r"coverage|(trimmed )?mean|tpm|rpkm|reads per base"
# The measures of a taxon's amount, from the most useful: counts keep each sample's depth.
_AMOUNTS = (
    r"num|new_est_reads|(read[ _])?counts?|(n_?)?reads",
    r"(relative[ _])?abundance( \(%\))?",
    r"frac(tion)?|percent(age)?|pct|proportion",
    _DEPTHS,
)
_OTHER_MEASURES = r"covered (fraction|bases)|variance|length|ani|breadth"
_MEASURED = re.compile(
    rf"(?P<sample>.+?)(?P<joint>[ _.-])(?P<measure>{'|'.join(_AMOUNTS)}|{_OTHER_MEASURES})",
    re.IGNORECASE,
)
_THRESHOLDED = re.compile(r"(.*?)([_-]rel-abundance)?-threshold-[\d.e-]+")
# Percentages that were rounded, or edited by hand, add up to no more than this share of 100.
_MOST_OF_WHOLE = 1.1
_WHOLES = (1, 100)
# Columns of IDs, lengths or scores stand at either end.
_COLUMNS_AT_AN_END = 3
# Fewer rows cannot show such a column up.
_LEAST_ROWS_OF_IDS = 30
# Where this share of the cells is filled, a column with no 0 is nothing unusual.
_DENSE = 0.9
# A column whose ranks correlate this well with the rest's is taken for a sample.
_LEAST_CORRELATION = 0.3


def is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name.strip()))


def describes_taxon(heading: str) -> bool:
    return bool(_OF_TAXA.fullmatch(heading.lstrip("# ")))


def is_of_one_sample(names: list[str]) -> bool:
    return any(map(_OF_ONE_SAMPLE.fullmatch, names))


def preferred_measure(headings: Sequence[str]) -> int | None:
    """Give the place of the heading that names the most useful amount, if any names one."""
    for amount in _AMOUNTS:
        for place, heading in enumerate(headings):
            if re.fullmatch(amount, heading, re.IGNORECASE):
                return place
    return None


def is_relative(measure: str) -> bool:
    """Say whether this is a measure of which only the shares mean anything, whatever its size."""
    return bool(re.fullmatch(_DEPTHS, measure, re.IGNORECASE))


def one_measure(headings: Mapping[int, str]) -> tuple[dict[int, str], str]:
    """Give each sample's column and name, and the measure, where a heading holds both.

    >>> one_measure({1: "A Mean", 2: "A Covered Fraction", 3: "B Mean", 4: "B Covered Fraction"})
    ({1: 'A', 3: 'B'}, 'Mean')
    """
    parts = {}
    for column, heading in headings.items():
        if match := _MEASURED.fullmatch(heading):
            parts[column] = match
    measures = list(dict.fromkeys(match["measure"] for match in parts.values()))
    samples = {match["sample"] for match in parts.values()}
    is_grid = len(parts) == len(headings) == len(samples) * len(measures) > 0
    # A lone ending such as "_count" may be part of the names. CoverM sets its own off by a space.
    is_marked = len(measures) > 1 or all(match["joint"] == " " for match in parts.values())
    if not (is_grid and is_marked):
        return dict(headings), ""
    if (place := preferred_measure(measures)) is None:
        raise InputError(
            f"Give a measure of each taxon's amount, such as reads: {some_of(measures)} is none."
        )
    measure = measures[place]
    sample_of_column = {
        column: match["sample"] for column, match in parts.items() if match["measure"] == measure
    }
    return sample_of_column, measure


def sums_of_others(values: sparse.spmatrix) -> list[int]:
    """Find a first or last column that adds up the others, whatever it is called."""
    rows, columns = values.shape
    if rows < 2 or columns < 3:
        return []
    filled_columns = np.count_nonzero(values.getnnz(axis=0))
    if filled_columns < 3:
        return []
    row_sums = np.asarray(values.sum(axis=1)).ravel()
    # A total is half of its row's sum, which counts the total too.
    return [
        column
        for column in (0, columns - 1)
        if np.allclose(2 * values[:, [column]].toarray()[:, 0], row_sums, rtol=1e-3)
    ]


def _copies(names: list[str]) -> list[str]:
    """Emu writes each sample again without its rarest taxa, and then combines both."""
    plain = {re.sub("[_-]rel-abundance$", "", name) for name in names}
    return [name for name in names if (match := _THRESHOLDED.fullmatch(name)) and match[1] in plain]


def without_repeats(names: list[str], values: sparse.csr_matrix) -> tuple[list[int], list[Notice]]:
    """``values`` are rows by columns. Give the columns that are no total or copy of others."""
    totals = {*filter(is_total, names)} or {names[column] for column in sums_of_others(values)}
    copies = _copies(names)
    notices = notice_about("totals", "Columns of totals were left out", totals, "column")
    what_happened = "Emu's thresholded copies of samples were left out"
    notices += notice_about("copies", what_happened, copies, "column")
    left_out = {*totals, *copies}
    return [column for column, name in enumerate(names) if name not in left_out], notices


def _ends(columns: int) -> list[int]:
    every = list(range(columns))
    return sorted({*every[:_COLUMNS_AT_AN_END], *every[-_COLUMNS_AT_AN_END:]})


def _is_about_the_rows(values: sparse.csr_matrix, column: int) -> bool:
    """Unlike reads, IDs and scores are never 0, and have nothing to do with the other columns."""
    cells = pd.Series(values[:, [column]].toarray()[:, 0])
    is_dense = values.nnz >= _DENSE * np.prod(values.shape)
    if len(cells) < _LEAST_ROWS_OF_IDS or not cells.all() or is_dense:
        return False
    others = pd.Series(np.asarray(values.sum(axis=1)).ravel()) - cells
    if others.nunique() <= 1:
        return False
    # A constant column has the correlation NaN, and so does not follow them.
    follows_others = abs(cells.rank().corr(others.rank())) >= _LEAST_CORRELATION
    return not follows_others


def _has_fractions(values: sparse.spmatrix) -> np.ndarray:
    remainders = values.tocsc(copy=True)
    remainders.data %= 1
    return np.asarray(remainders.sum(axis=0)).ravel() > 0


def _adds_up_to(totals: np.ndarray, whole: float) -> np.ndarray:
    return np.isclose(totals, whole, rtol=0.02)


def _are_shares(values: sparse.csr_matrix, totals: np.ndarray) -> bool:
    used = totals > 0
    is_fractional = _has_fractions(values)
    is_whole = np.isclose(totals, 1, rtol=1e-3) | np.isclose(totals, 100, rtol=1e-3)
    are_small = (is_fractional & (totals <= 100 * _MOST_OF_WHOLE))[used].mean() > 0.5
    return bool(are_small or (is_fractional & is_whole)[used].mean() >= 1 / 3)


def unlike_columns(values: sparse.csr_matrix, totals: np.ndarray) -> np.ndarray:
    """Mark the columns whose numbers are of another kind than the rest's."""
    used = totals > 0
    is_fractional = _has_fractions(values)
    is_unlike = np.zeros(len(totals), dtype=bool)
    if _are_shares(values, totals):
        is_unlike |= totals > 100 * _MOST_OF_WHOLE
        if _adds_up_to(totals[used], 1).mean() >= 0.5:
            is_unlike |= (totals > _MOST_OF_WHOLE) & ~_adds_up_to(totals, 100)
    elif np.median(totals[used]) > 100 * _MOST_OF_WHOLE:
        # Among reads, fractions of which none is over 1 are a score.
        is_unlike |= is_fractional & (values.max(axis=0).toarray().ravel() <= 1)
    for column in _ends(len(totals)):
        is_unlike[column] |= _is_about_the_rows(values, column)
    return is_unlike


def completes_a_whole(values: np.ndarray) -> np.ndarray:
    """Mark an end column without which every row would add up to 1 or 100."""
    totals = values.sum(axis=1)
    is_extra = np.zeros(values.shape[1], dtype=bool)
    if len(totals) < 2:
        return is_extra
    for whole in _WHOLES:
        if _adds_up_to(totals, whole).any():
            continue
        for column in _ends(values.shape[1]):
            is_extra[column] |= _adds_up_to(totals - values[:, column], whole).all()
    return is_extra


def require_alike(names: Sequence[str], is_unlike: np.ndarray, what: str) -> None:
    if is_unlike.any():
        unlike = some_of(sorted(name for name, marked in zip(names, is_unlike) if marked))
        raise InputError(
            f"Delete or correct {unlike}: the numbers there are unlike the rest, so they cannot be "
            f"{what}."
        )


def hold_counts(values: sparse.csr_matrix, totals: np.ndarray) -> bool:
    """Counts may be estimated, and percentages may happen to be whole. ``totals`` are by column."""
    used = totals > 0
    if not _has_fractions(values).any():
        return not any(np.allclose(totals[used], whole, rtol=0) for whole in _WHOLES)
    is_scaled = used.sum() > 1 and np.ptp(totals[used]) < 1e-4 * totals.max()
    return not (_are_shares(values, totals) or is_scaled or totals.max() <= 100 * _MOST_OF_WHOLE)
