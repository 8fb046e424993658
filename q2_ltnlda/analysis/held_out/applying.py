"""Apply a stored model to new samples."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import (
    APPLYING,
    PG_METHODS,
    POSTERIOR,
    InputError,
    Notice,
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

# The ends of a 95% interval.
_INTERVAL_QUANTILES = (0.025, 0.975)
# A beta split can make a read so unlikely that the perplexity would overflow.
_LEAST_LOG_LIKELIHOOD_OF_READ = -700.0


class _Intervals(NamedTuple):
    """Each is samples by subcommunities, and is named as its column for users."""

    share: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def _error_of(model: Model) -> np.ndarray:
    """Read each subcommunity's variance, without the reads' part, off the model's intervals."""
    estimate = model.abundance_estimate
    variance = variance_of(estimate.mean, estimate.lower, estimate.upper)
    variance -= noise_of_reads(model.sample_reads, model.settings.effective_reads)
    return typical_variance(variance.clip(0), estimate.mean)


@dataclass(frozen=True, eq=False)
class Application:
    """A model, the new samples that it is applied to, and how to run."""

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
        if (translation := self.held_out.translation) is not None:
            frame.attrs[WITH_RELATIVES] = translation.with_relatives.loc[frame.index].to_dict()
            frame.attrs[RENAMED_SHARE] = translation.renamed.loc[frame.index].to_dict()
            frame.attrs[MATCHES] = translation.matches
        return frame

    def predict_intervals(self) -> pd.DataFrame:
        """The intervals are of the same kind as the model's own."""
        ids, counts = self._usable_samples()
        if self.model.settings.intervals == POSTERIOR:
            intervals = self._posterior_intervals(counts)
        else:
            intervals = self._resampled_intervals(counts)
        columns = {
            name: self._frame(ids, shares).stack() for name, shares in intervals._asdict().items()
        }
        return pd.DataFrame(columns).rename_axis(["sample-id", "subcommunity"])

    def _posterior_intervals(self, counts: sparse.csr_matrix) -> _Intervals:
        draws = self._at_level(self._run("Predicting", counts, lambda chain: chain.draws(counts)))
        share = draws.mean(axis=0)
        lower, upper = np.quantile(draws, _INTERVAL_QUANTILES, axis=0)
        return _Intervals(share, np.minimum(lower, share), np.maximum(upper, share))

    def _resampled_intervals(self, counts: sparse.csr_matrix) -> _Intervals:
        share = self._at_level(self._abundance(counts))
        noise = noise_of_reads(reads_by_sample(counts), self._learnt().effective_reads)
        variance = _error_of(self.model) + noise
        if share.shape[1] == 1:
            # A lone subcommunity is certainly all of each sample.
            variance *= 0
        lower, upper = bounds(share, variance)
        return _Intervals(share, lower, upper)

    def _usable_samples(self) -> tuple[list[str], sparse.csr_matrix]:
        """Give the samples that have reads in the model's features, and warn of any doubts."""
        table = self.held_out.table
        known = over_features(table, self.model.feature_ids)
        is_usable = reads_by_sample(known) > 0
        notices = notice_about(
            "empty-samples",
            "Samples with no reads in the model's features were dropped",
            compress(table.sample_ids, ~is_usable),
            "sample",
        )
        if self._assumes_depth:
            notices.append(about_assumed_depth("Use read counts, or a model with effective_reads"))
        warn_of([*self.held_out.notices, *notices])
        sample_fit = judge_samples(self.held_out.untranslated, self.model, self.n_threads)
        warn_of(about_atypical(sample_fit))
        return list(compress(table.sample_ids, is_usable)), known[is_usable]

    def _at_level(self, abundance: np.ndarray) -> np.ndarray:
        """Add up the parts of a coarsened model's subcommunities."""
        if (parts := self.model.parts) is None:
            return abundance
        return np.asarray(abundance @ np.eye(len(self.model.subcommunity_ids))[parts.member_of])

    def _frame(self, ids: list[str], shares: np.ndarray) -> pd.DataFrame:
        return self._in_table_order(pd.DataFrame(shares, ids, list(self.model.subcommunity_ids)))

    def _abundance(self, counts: sparse.csr_matrix) -> np.ndarray:
        """Estimate as the model's own samples were, unless a schedule asks for draws."""
        if self.model.settings.estimation == SAMPLED or self.schedule != APPLYING:
            return self._run("Predicting", counts, lambda chain: chain.abundance(counts))
        blocks = at_modes(
            self._learnt(),
            counts,
            read=lambda sampler, _rows: sampler.abundance,
            n_threads=self.n_threads,
            title="Predicting" if self.progress else None,
        )
        return np.vstack(blocks)

    def _learnt(self) -> Learnt:
        learnt = Learnt.of(self.model)
        compile_kernels(learnt.tree is not None, self.progress, learnt.heterogeneity)
        return replace(learnt, effective_reads=ASSUMED_DEPTH) if self._assumes_depth else learnt

    @property
    def _assumes_depth(self) -> bool:
        return self.model.settings.effective_reads is None and not self.held_out.table.has_depth

    def score(self) -> Perplexity:
        """Fit half of each sample's reads, and score the other half."""
        table = self.held_out.table
        known = over_features(table, self.model.feature_ids)
        scored = over_features(scored_half(table, self.seed), self.model.feature_ids)
        reads = reads_by_sample(scored)
        is_usable = reads > 0
        if not is_usable.any():
            raise InputError(
                "Use a table with more reads in the model's features: none is left to score."
            )
        notices = self._about_scoring(is_usable)
        warn_of(notices)

        log_likelihood = np.zeros(len(reads))
        log_likelihood[is_usable] = self._run(
            "Scoring",
            known,
            lambda chain: chain.log_likelihood(known[is_usable], scored[is_usable]),
        )
        log_likelihood = np.maximum(log_likelihood, _LEAST_LOG_LIKELIHOOD_OF_READ * reads)
        perplexity = np.full(len(reads), np.nan)
        perplexity[is_usable] = np.exp(-log_likelihood[is_usable] / reads[is_usable])

        unseen_reads = table.sample_reads - reads_by_sample(known)
        columns = dict(zip(PERPLEXITY_COLUMNS, (perplexity, log_likelihood, reads, unseen_reads)))
        frame = pd.DataFrame(columns, index=list(table.sample_ids))
        return Perplexity(
            by_sample=self._in_table_order(frame).rename_axis("sample-id"),
            random_seed=self.seed,
            notices=notices,
            model_digest=self.model.digest,
        )

    def _about_scoring(self, is_usable: np.ndarray) -> tuple[Notice, ...]:
        table = self.held_out.table
        return (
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
                compress(table.sample_ids, ~is_usable),
                "sample",
            ),
        )

    def _run(
        self, title: str, counts: sparse.csr_matrix, task: Callable[[Completion], np.ndarray]
    ) -> np.ndarray:
        """Run one chain with a progress bar of this title, and give what ``task`` reads off it."""
        learnt = self._learnt()
        one_draw = Schedule(burn_in=0, draws=1, thin=1, chains=1)
        require_memory_to_fit(
            counts, learnt.tree, learnt.k, one_draw, n_threads=1, remedy="Split the table"
        )
        layout = weighted_layout(counts, learnt.tree, learnt.effective_reads, learnt.heterogeneity)
        schedule = self.schedule.for_size(layout.size * learnt.k, layout.is_weighted)

        def job(report: Report) -> np.ndarray:
            execution = Execution(PG_METHODS[0], self.n_threads, report)
            rng = generator(self.seed, Purpose.COMPLETION)
            return task(Completion(learnt, schedule, rng, execution))

        shown_title = title if self.progress else None
        return run_jobs([job], n_threads=1, total=schedule.sweeps, title=shown_title)[0]

    def _in_table_order(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.loc[[name for name in self.held_out.table_sample_ids if name in frame.index]]
