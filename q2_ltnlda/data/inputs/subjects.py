"""Which samples come from the same subject."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputError, Notice
from ...results import Subjects
from .metadata import as_subjects, in_words, read_column
from .twins import about_repeated_measures
from .wording import counted, listed, notice_about

# Replication can be measured from this many subjects on.
LEAST_SUBJECTS_TO_HALVE = 4
# With fewer, it says little of other subjects.
LEAST_SUBJECTS = 12
# With more samples of unknown subjects, the column is likely the wrong one.
_MOST_UNKNOWN = 0.3
_NAMES_A_SUBJECT = re.compile(
    "subject|patient|participant|individual|person|volunteer|donor|mouse|animal|infant|child"
    r"|woman|mother|baby|household|(^|[^a-z])(ind|pid|host|cage|rat|pig|cow|dog|twin)(id|[^a-z]|$)",
    re.IGNORECASE,
)
_AFTER_A_SUBJECT = re.compile(
    r"s?([^a-z]*(study|id|identifier|no|nr|num|number|name|code|label|key|tag|pair))*[^a-z]*",
    re.IGNORECASE,
)
_NAMES_A_TRAIT = re.compile(
    r"(^|[^a-z])(sex|gender|age|type|group|status|weight|height|bmi|taxid|diet|common|scientific"
    r"|body|site|state|treatment|strain|genotype|species|day|week|month|time|date|visit)([^a-z]|$)",
    re.IGNORECASE,
)


def _labels(sample_ids: Sequence[str], groups: pd.Series) -> pd.Series:
    labels = as_subjects(groups.rename(index=str).reindex(list(sample_ids))).values
    if labels.isna().mean() > _MOST_UNKNOWN:
        raise InputError(
            "Give every sample a value in the groups column, or filter the table. It has none, or "
            f"a word for none, for {listed(labels.index[labels.isna()], 'sample')}."
        )
    return labels


def subject_numbers(sample_ids: Sequence[str], groups: pd.Series | None) -> np.ndarray:
    """Number the subjects from 0. Without ``groups``, or a value in it, a sample is its own."""
    if groups is None:
        return np.arange(len(sample_ids))
    return numbered(_labels(sample_ids, groups))


def numbered(values: pd.Series) -> np.ndarray:
    """A sample with no value shares its number with no other."""
    codes, _ = pd.factorize(values)
    unshared_codes = -1 - np.arange(len(codes))
    numbers, _ = pd.factorize(np.where(codes < 0, unshared_codes, codes))
    return np.asarray(numbers)


def about_unknown_subjects(sample_ids: Sequence[str], groups: pd.Series | None) -> list[Notice]:
    unknown = [] if groups is None else _labels(sample_ids, groups).loc[pd.isna].index
    what_happened = "Each sample with no value in the groups column was taken as its own subject"
    return notice_about("unknown-subjects", what_happened, unknown, "sample")


def read_subjects(sample_ids: Sequence[str], groups: pd.Series | None) -> Subjects:
    column = None if groups is None else str(groups.name or "groups")
    return Subjects(subject_numbers(sample_ids, groups), column)


def units_to_divide(ids: Sequence[str], groups: pd.Series | None, least: int = 2) -> Subjects:
    """Give the subjects or, where they are too few, take each sample for one."""
    subjects = read_subjects(ids, groups)
    return subjects if subjects.size >= least else read_subjects(ids, None)


def is_named_like_subjects(name: object) -> bool:
    words = in_words(name)
    subjects = list(_NAMES_A_SUBJECT.finditer(words))
    # In "infant_feeding", the infant is only what the column is about.
    ends_there = subjects and _AFTER_A_SUBJECT.fullmatch(words[subjects[-1].end() :])
    return bool(ends_there) and not _NAMES_A_TRAIT.search(words)


def guess_subjects(metadata: pd.DataFrame) -> pd.Series | None:
    """Give the finest column that is named like subjects, by preference one whose values repeat.

    An ID that is every sample's own may name the sample, where another column has the people.
    """
    named = (
        as_subjects(values).values
        for name, values in metadata.items()
        if is_named_like_subjects(name) and not read_column(values).is_measured
    )
    filled = (values for values in named if values.count())

    def preference(values: pd.Series) -> tuple[bool, int]:
        has_repeats = values.nunique() < values.count()
        return has_repeats, values.nunique()

    return max(filled, key=preference, default=None)


def about_ungrouped(metadata: pd.DataFrame) -> list[Notice]:
    """Warn of a study whose replication takes each sample for a subject."""
    values = guess_subjects(metadata)
    if values is None:
        return []
    subjects = values.nunique()
    if subjects == values.count():
        return []
    if subjects >= LEAST_SUBJECTS:
        message = (
            f"If {values.name!r} names subjects, give it as groups: its {subjects:,} values are "
            f"shared by {values.count():,} samples, and a subject's samples are not independent "
            "evidence."
        )
    else:
        message = (
            f"Do not assume that other subjects have these subcommunities: {values.name!r} names "
            f"only {counted(subjects, 'subject')}, so replication shows that they hold "
            "across these samples."
        )
    return [Notice("repeated-measures", message)]


def about_halving(
    counts: sparse.csr_matrix, groups: pd.Series | None, units: Subjects
) -> list[Notice]:
    """Say how far halves of these ``units`` can stand for other subjects."""
    if (samples := counts.shape[0]) < 2:
        raise InputError("Add samples: K is chosen by how well some predict the others.")
    notices = about_repeated_measures(counts) if groups is None else []
    if groups is not None and (units.column is None or units.size < LEAST_SUBJECTS_TO_HALVE):
        message = "Do not assume that K suits other subjects: this study has too few to tell."
        notices.append(Notice("too-few-subjects", message))
    if samples < LEAST_SUBJECTS:
        message = (
            f"Add samples, or apply published subcommunities: {samples} are too few to choose K "
            "with any confidence."
        )
        notices.append(Notice("too-few-samples", message))
    return notices
