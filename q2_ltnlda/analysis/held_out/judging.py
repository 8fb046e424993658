"""Say which new samples a model describes."""

import numpy as np
import pandas as pd

from ...core import Notice, some_of
from ...data import RELATIVES, UNCLASSIFIED, CountTable, reads_by_sample, unclassified_ids
from ...results import ATYPICAL, FIT_COLUMNS, TYPICAL, Model, SampleFit, is_typical
from ..fitting.explaining import as_reads, described_by
from .preparing import over_features
from .reasons import reasons_for
from .translating import translate

# Four times the share of a study's own samples that fall below its line.
_MANY = 0.2
_MOST_TOLD = 3


def _as_the_model_names(table: CountTable, model: Model) -> CountTable:
    """Relatives do not stand in for what the model has not seen. Unclassified reads are no sign."""
    left_out = {
        name for notice in model.notices if notice.code == UNCLASSIFIED for name in notice.ids
    }
    left_out |= set(unclassified_ids(table.feature_ids, None)) - set(model.feature_ids)
    if left_out:
        table = table.with_features([name for name in table.feature_ids if name not in left_out])
    translation = translate(table, model, refused=[RELATIVES])
    return table if translation is None else translation.table


def judge_samples(
    table: CountTable, model: Model, n_threads: int, says_why: bool = False
) -> SampleFit:
    """Say how much of each sample the model explains. The table's values are already checked."""
    table = _as_the_model_names(table, model)
    table = CountTable(as_reads(table.counts, table.has_depth), table.sample_ids, table.feature_ids)
    known = over_features(table, model.feature_ids)
    reads = table.sample_reads
    divisor = np.where(reads > 0, reads, 1)
    explained = (described_by(model, known, n_threads).explained / divisor).clip(0, 1)
    unseen = ((reads - reads_by_sample(known)) / divisor).clip(0, 1)
    verdict = np.where(is_typical(explained, reads, model.line), TYPICAL, ATYPICAL)
    index = pd.Index(table.sample_ids, name="sample-id")
    frame = pd.DataFrame(dict(zip(FIT_COLUMNS, (explained, unseen, verdict))), index)
    reasons = reasons_for(table, model, verdict == ATYPICAL) if says_why else ()
    return SampleFit(
        by_sample=frame,
        line=model.line,
        is_from_study=model.typical_line is not None,
        reasons=reasons,
    )


def about_atypical(sample_fit: SampleFit) -> list[Notice]:
    table = sample_fit.by_sample
    worst = table.loc[table["verdict"] == ATYPICAL, "explained"].sort_values(kind="stable").index
    if len(worst) <= _MANY * len(table):
        return []
    message = (
        "Run sample-fit, and do not rely on the shares of the samples that it calls atypical: the "
        f"model does not describe {len(worst):,} of these {len(table):,} (worst: {some_of(worst)})."
    )
    return [Notice("atypical-samples", message, tuple(worst))]


def about_reasons(sample_fit: SampleFit) -> list[Notice]:
    reasons = sample_fit.why_atypical
    if not reasons:
        return []
    worst = sample_fit.by_sample.loc[list(reasons), "explained"].sort_values(kind="stable").index
    shown = " ".join(f"{name!r}: {reasons[name]}" for name in worst[:_MOST_TOLD])
    which = "these samples are" if len(worst) > 1 else "this sample is"
    if len(worst) > _MOST_TOLD:
        which = f"the {_MOST_TOLD} worst samples are"
    message = f"Why {which} atypical. {shown}"
    return [Notice("atypical-samples", message, tuple(worst))]
