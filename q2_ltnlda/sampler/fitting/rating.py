"""Rate how well each subcommunity of a finished fit replicates."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..heterogeneity import NONE
from ..inputs.study import Study
from ..inputs.subjects import LEAST_SUBJECTS_TO_HALVE, Subjects, about_repeated_measures
from ..inputs.wording import counted
from ..machine.jobs import Report, run_jobs
from ..problems import Notice
from ..results.agreement import agreement
from ..results.labels import match_abundances
from ..results.model import Model, ReplicationRecord
from ..settings import TUNING
from .replication import SPLITS, Replication, Split


def _rate(abundance: np.ndarray, split: Split) -> tuple[np.ndarray, float]:
    """The halves must agree with each other, and what they agree on must be this subcommunity."""
    whole, (first, second) = abundance[split.rows], split.abundances
    order = match_abundances(whole, (first + second) / 2)
    first, second = first[:, order], second[:, order]
    between, with_whole = agreement(first, second), agreement(whole, (first + second) / 2)
    return np.minimum(between.by_subcommunity, with_whole.by_subcommunity), between.distance


def with_replication(
    model: Model, study: Study, subjects: Subjects, n_threads: int, progress: bool
) -> Model:
    """Add the record of replication, or a notice of why there can be none."""
    k, settings = len(model.subcommunity_ids), model.settings
    if subjects.size < LEAST_SUBJECTS_TO_HALVE:
        message = (
            f"Use at least {LEAST_SUBJECTS_TO_HALVE} subjects to have replication checked: the "
            f"study has {counted(subjects.size, 'subject')}."
        )
        return replace(model, notices=(Notice("too-few-subjects", message),))
    if k == 1:
        return model
    fits = Replication(
        study, subjects.number, settings.effective_reads, settings.priors, TUNING.starts
    )
    # With no lower tree, the default model stands in for the one without random effects.
    c = 1 if settings.c is not None and settings.heterogeneity == NONE else settings.c
    abundance = model.abundance.loc[list(study.sample_ids)].to_numpy()

    def job(number: int, report: Report) -> tuple[np.ndarray, float]:
        rated = _rate(abundance, fits.fit(k, c, number, report))
        report(1)
        return rated

    jobs = [partial(job, number) for number in range(SPLITS)]
    rated = run_jobs(jobs, n_threads, SPLITS, "Checking replication" if progress else None)
    by_split, distance = map(np.array, zip(*rated))
    record = ReplicationRecord(by_split, distance, subjects.size, subjects.column)
    notices = about_repeated_measures(study.counts) if subjects.column is None else []
    return replace(model, replication=record, notices=tuple(notices))
