"""Apply a stored model to new samples."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import (
    APPLYING,
    PG_METHODS,
    POSTERIOR,
    InputError,
    Purpose,
    Report,
    Schedule,
    generator,
    run_jobs,
    warn_of,
)
from ...data import ASSUMED_DEPTH, about_assumed_depth, notice_about, reads_by_sample
from ...results import (
    MATCHES,
    PERPLEXITY_COLUMNS,
    READS,
    RENAMED_SHARE,
    SAMPLED,
    WITH_RELATIVES,
    Model,
    Perplexity,
    bounds,
    noise_of_reads,
    typical_variance,
    variance_of,
)
from ...sampler import Execution
from ..fitting.describing import at_modes
from ..fitting.first_compile import compile_kernels
from ..fitting.footprint import require_memory_to_fit
from ..fitting.learnt import Learnt
from ..fitting.weighted_layout import weighted_layout
from .completion import Completion
from .halves import scored_half
from .judging import about_atypical, judge_samples
from .preparing import HeldOut, over_features


def _error_of(model: Model) -> np.ndarray:
    """Read each subcommunity's variance, without the reads' part, off the model's intervals."""
    found = model.abundance_estimate
    variance = variance_of(found.mean, found.lower, found.upper)
    variance -= noise_of_reads(model.sample_reads, model.settings.effective_reads)
    return typical_variance(variance.clip(0), found.mean)


@dataclass(frozen=True, eq=False)
class Application:
    model: Model
    held_out: HeldOut
    schedule: Schedule
    seed: int
    n_threads: int
    progress: bool

    def predict(self) -> pd.DataFrame:
        ids, counts = self._usable_samples()
        frame = self._frame(ids, self._at_level(self._abundance(counts)))
        if self.held_out.table.has_depth:
            frame.attrs[READS] = dict(zip(ids, reads_by_sample(counts).tolist()))
        if (found := self.held_out.translation) is not None:
            frame.attrs[WITH_RELATIVES] = found.with_relatives.loc[frame.index].to_dict()
            frame.attrs[RENAMED_SHARE] = found.renamed.loc[frame.index].to_dict()
            frame.attrs[MATCHES] = found.matches
        return frame

    def predict_intervals(self) -> pd.DataFrame:
        """The intervals are of the same kind as the model's own."""
        (ids, counts), model = self._usable_samples(), self.model
        if model.settings.intervals == POSTERIOR:
            draws = self._at_level(self._run("Predicting", counts, lambda it: it.draws(counts)))
            share, ends = draws.mean(axis=0), np.quantile(draws, [0.025, 0.975], axis=0)
            lower, upper = np.minimum(ends[0], share), np.maximum(ends[1], share)
        else:
            share = self._at_level(self._abundance(counts))
            noise = noise_of_reads(reads_by_sample(counts), self._learnt().effective_reads)
            lower, upper = bounds(share, (_error_of(model) + noise) * (share.shape[1] > 1))
        columns = {"share": share, "lower": lower, "upper": upper}
        stacked = {name: self._frame(ids, each).stack() for name, each in columns.items()}
        return pd.DataFrame(stacked).rename_axis(["sample-id", "subcommunity"])

    def _usable_samples(self) -> tuple[list[str], sparse.csr_matrix]:
        """Give the samples that have reads in the model's features, and warn of any doubts."""
        table = self.held_out.table
        known = over_features(table, self.model.feature_ids)
        usable = reads_by_sample(known) > 0
        dropped = notice_about(
            "empty-samples",
            "Samples with no reads in the model's features were dropped",
            compress(table.sample_ids, ~usable),
            "sample",
        )
        if self._assumes_depth:
            dropped.append(about_assumed_depth("Use read counts, or a model with effective_reads"))
        warn_of([*self.held_out.notices, *dropped])
        warn_of(
            about_atypical(judge_samples(self.held_out.untranslated, self.model, self.n_threads))
        )
        return list(compress(table.sample_ids, usable)), known[usable]

    def _at_level(self, abundance: np.ndarray) -> np.ndarray:
        if (parts := self.model.parts) is None:
            return abundance
        return np.asarray(abundance @ np.eye(len(self.model.subcommunity_ids))[parts.member_of])

    def _frame(self, ids: list[str], shares: np.ndarray) -> pd.DataFrame:
        return self._in_table_order(pd.DataFrame(shares, ids, list(self.model.subcommunity_ids)))

    def _abundance(self, counts: sparse.csr_matrix) -> np.ndarray:
        """Estimate as the model's own samples were, unless a schedule asks for draws."""
        if self.model.settings.estimation == SAMPLED or self.schedule != APPLYING:
            return self._run("Predicting", counts, lambda chain: chain.abundance(counts))
        running = self.n_threads, "Predicting" if self.progress else None
        return np.vstack(at_modes(self._learnt(), counts, lambda it, _: it.abundance, *running))

    def _learnt(self) -> Learnt:
        learnt = Learnt.of(self.model)
        compile_kernels(learnt.tree is not None, self.progress, learnt.heterogeneity)
        return replace(learnt, effective_reads=ASSUMED_DEPTH) if self._assumes_depth else learnt

    @property
    def _assumes_depth(self) -> bool:
        return self.model.settings.effective_reads is None and not self.held_out.table.has_depth

    def score(self) -> Perplexity:
        table, features = self.held_out.table, self.model.feature_ids
        known = over_features(table, features)
        scored = over_features(scored_half(table, self.seed), features)
        reads = reads_by_sample(scored)
        usable = reads > 0
        if not usable.any():
            raise InputError(
                "Use a table with more reads in the model's features: none is left to score."
            )
        notices = (
            *self.held_out.notices,
            *notice_about(
                "trained-samples",
                "Score samples that the model has not seen: it was fitted to some of these, so "
                "their perplexity looks better than it is",
                set(table.sample_ids) & set(self.model.sample_ids),
                "sample",
            ),
            *notice_about(
                "unscored-samples",
                "Samples with no read left to score have no perplexity",
                compress(table.sample_ids, ~usable),
                "sample",
            ),
        )
        warn_of(notices)
        score, perplexity = np.zeros(len(reads)), np.full(len(reads), np.nan)
        score[usable] = self._run(
            "Scoring", known, lambda chain: chain.log_likelihood(known[usable], scored[usable])
        )
        # A beta split can make a read so unlikely that the perplexity would overflow.
        score = np.maximum(score, -700.0 * reads)
        perplexity[usable] = np.exp(-score[usable] / reads[usable])
        columns = (perplexity, score, reads, table.sample_reads - reads_by_sample(known))
        frame = pd.DataFrame(dict(zip(PERPLEXITY_COLUMNS, columns)), index=list(table.sample_ids))
        frame = self._in_table_order(frame).rename_axis("sample-id")
        return Perplexity(frame, self.seed, notices, self.model.digest)

    def _run(
        self, title: str, counts: sparse.csr_matrix, task: Callable[[Completion], np.ndarray]
    ) -> np.ndarray:
        learnt = self._learnt()
        require_memory_to_fit(
            counts, learnt.tree, learnt.k, Schedule(0, 1, 1, 1), 1, "Split the table"
        )
        layout = weighted_layout(counts, learnt.tree, learnt.effective_reads, learnt.heterogeneity)
        schedule = self.schedule.for_size(layout.size * learnt.k, layout.is_weighted)

        def job(report: Report) -> np.ndarray:
            execution = Execution(PG_METHODS[0], self.n_threads, report)
            rng = generator(self.seed, Purpose.COMPLETION)
            return task(Completion(learnt, schedule, rng, execution))

        return run_jobs([job], 1, schedule.sweeps, title if self.progress else None)[0]

    def _in_table_order(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.loc[[name for name in self.held_out.table_sample_ids if name in frame.index]]
