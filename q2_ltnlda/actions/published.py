"""Apply published subcommunities, and flag the samples that a model does not describe."""

from pathlib import Path

import biom
from q2_types.tree import NewickFormat

from .. import api
from ..api import judged
from ..data import CountTable
from ..framework import announce, prominent_warnings
from ..results import ATYPICAL, Model, SampleFit


def model_from_compositions(compositions: biom.Table, phylogeny: NewickFormat = None) -> Model:
    with prominent_warnings():
        tree = None if phylogeny is None else Path(str(phylogeny))
        return api.model_from_compositions(compositions, tree)


def sample_fit(table: CountTable, model: Model) -> SampleFit:
    with prominent_warnings():
        fit = judged(table, model, n_threads=1)
    verdicts = fit.by_sample["verdict"]
    about_line = fit.about_line if fit.is_from_study else ""
    for name, reason in fit.why_atypical.items():
        print(f"{name}: {reason}")
    count = f"{(verdicts == ATYPICAL).sum():,} of {len(verdicts):,} samples are atypical."
    announce(f"{count} {about_line}".strip())
    return fit
