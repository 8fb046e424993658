"""Does the screen of measurements find nothing where there is nothing? Spearman is beside it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from q2_ltnlda import Model, associate_measurements
from q2_ltnlda.questions import SIGNIFICANT, screen_measurements
from q2_ltnlda.questions.association.regression import false_discovery_rates
from q2_ltnlda.reports import write_measurements

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from ..peer import timed
from . import commands
from .analysing import analysed

_DRAWS = 200
_SEED = 9101
# For power, so many measurements also follow one subcommunity's rank, by this much of their spread.
_PLANTED = 10
_EFFECTS = {"gut-lifespan": 0.25, "ecam": 0.15}
_POWER_DRAWS = 30

Draw = Callable[[np.random.Generator], pd.DataFrame]


@cache
def _model(name: str) -> Model:
    return commands.output(name, "model", Model)


def _spearman(abundance: pd.DataFrame, numbers: pd.DataFrame) -> np.ndarray:
    """Give q, as subcommunities by measurements."""
    x, y = (stats.zscore(table.rank().to_numpy()) for table in (abundance, numbers))
    r = x.T @ y / len(x)
    p = 2 * stats.t.sf(abs(r) * np.sqrt((len(x) - 2) / (1 - r**2)), len(x) - 2)
    return false_discovery_rates(p.ravel()).reshape(p.shape)


def _found(name: str, numbers: pd.DataFrame) -> dict:
    abundance = _model(name).abundance.loc[numbers.index]
    subject = studies.subject_column(name)
    ours = associate_measurements(abundance, numbers, studies.subjects(name).to_frame(), subject)
    q = {
        "ours": ours["q"].to_numpy().reshape(abundance.shape[1], -1),
        "Spearman": _spearman(abundance, numbers),
    }
    return {method: rates <= SIGNIFICANT for method, rates in q.items()}


def _rates(name: str, draw: Draw) -> dict:
    rng = np.random.default_rng(_SEED)
    false = pd.DataFrame(
        {method: found.any() for method, found in _found(name, draw(rng)).items()}
        for _ in range(_DRAWS)
    )
    power = []
    for _ in range(_POWER_DRAWS):
        numbers = draw(rng).rank().apply(stats.zscore)
        ranks = _model(name).abundance.loc[numbers.index].rank().apply(stats.zscore).to_numpy()
        followed = rng.integers(ranks.shape[1], size=_PLANTED)
        numbers.iloc[:, :_PLANTED] += _EFFECTS[name] * ranks[:, followed]
        found = _found(name, numbers)
        power.append({method: found[method][followed, range(_PLANTED)].mean() for method in found})
    return {
        **false.mean().add_prefix("false, "),
        **pd.DataFrame(power).mean().add_prefix("power, "),
    }


def _metabolites() -> dict:
    path = studies.folder() / "gut-lifespan" / "metabolites.tsv"
    real = pd.read_table(path, index_col=0).loc[lambda table: table.index != "#q2:types"]
    return _rates("gut-lifespan", lambda rng: real.set_axis(rng.permutation(real.index)))


def _by_subject() -> dict:
    samples = list(_model("ecam").sample_ids)
    subject, _ = pd.factorize(studies.subjects("ecam")[samples])

    def draw(rng: np.random.Generator) -> pd.DataFrame:
        of_subjects = rng.normal(size=(subject.max() + 1, 500)) * rng.uniform(0.5, 2, 500)
        return pd.DataFrame(of_subjects[subject] + rng.normal(size=(len(subject), 500)), samples)

    return _rates("ecam", draw)


def nulls() -> None:
    """The share of draws with any finding, and of planted pairs that are found."""
    show(
        {
            "462 metabolites, shuffled": kept("measurements-shuffled", _metabolites),
            "500 that differ by subject": kept("measurements-by-subject", _by_subject),
        }
    )


def _large() -> dict:
    name = "infant-birth-mode"
    rng = np.random.default_rng(_SEED)
    table = studies.frame(name).sample(1000, random_state=_SEED)
    subjects = studies.subjects(name)
    fit = partial(analysed, table, studies.load(name).tree, groups=subjects)
    fit()
    model, analysing = timed(fit)
    whole = pd.DataFrame(rng.normal(size=(1000, 5000)), table.index)

    def page(numbers: pd.DataFrame) -> None:
        screening = screen_measurements(
            model.abundance, numbers, subjects.to_frame(), subjects.name, None, model
        )
        with tempfile.TemporaryDirectory() as folder:
            write_measurements(Path(folder), screening, model)

    tables = {"complete": whole, "a tenth missing": whole.mask(rng.random(whole.shape) < 0.1)}
    ratios = {
        label: timed(partial(page, numbers))[1] / analysing for label, numbers in tables.items()
    }
    return {"analyze, seconds": analysing, **ratios}


def large() -> None:
    """The whole page for 5,000 measurements on 1,000 samples, over the library's analysis."""
    show({"infant-birth-mode": kept("measurements-large", _large)})


if __name__ == "__main__":
    run_parts(nulls, large)
