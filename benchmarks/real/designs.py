"""Is `associate` valid for trials, cages and very unequal groups?"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd
from statsmodels.regression.mixed_linear_model import MixedLM

from q2_ltnlda import Model
from q2_ltnlda.questions.association.covariates import ask
from q2_ltnlda.questions.association.design import plan_design
from q2_ltnlda.questions.association.effects import estimate_effects, fit_effects

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands
from .association import fit_label

_DRAWS, _MIXED_DRAWS, _SEED = 1000, 100, 8001
# Abundances, and metadata with the columns subject, arm and time.
Study = tuple[pd.DataFrame, pd.DataFrame]


def _framed(shares: np.ndarray, **columns: np.ndarray) -> Study:
    abundance = pd.DataFrame(shares).rename(index=str, columns=str)
    return abundance, pd.DataFrame(columns, abundance.index)


def _trial(rng: np.random.Generator) -> Study:
    """Six people against ten, at four visits, with both main effects and slopes of their own."""
    person, visit = np.arange(64) // 4, np.arange(64) % 4
    slopes, move = rng.normal(0, 0.015, (16, 4)), np.array([1, -1, 0, 0])
    shares = 0.15 + 0.3 * rng.dirichlet([1.0] * 4, 16)[person] + 0.1 * rng.dirichlet([2.0] * 4, 64)
    shares += (visit - 1.5)[:, None] * (
        (slopes - slopes.mean(axis=1, keepdims=True))[person] + 0.02 * move
    )
    shares += 0.06 * (person < 6)[:, None] * move[::-1]
    return _framed(shares, subject=person, arm=np.where(person < 6, "b", "a"), time=visit)


@cache
def _ecam() -> Study:
    abundance = commands.output("ecam", "model", Model).abundance
    metadata = studies.metadata("ecam").loc[abundance.index]
    child = pd.factorize(metadata[studies.subject_column("ecam")])[0]
    return _framed(abundance.to_numpy(), subject=child, time=metadata["month"].to_numpy())


def _random_arms(rng: np.random.Generator) -> Study:
    abundance, metadata = _ecam()
    child = metadata["subject"]
    return abundance, metadata.assign(
        arm=np.where(rng.permutation(child.max() + 1)[child] % 2, "b", "a")
    )


def _interaction(abundance: pd.DataFrame, metadata: pd.DataFrame) -> pd.DataFrame:
    # A planted slope can leave the range of shares, so this skips their check.
    design = plan_design(metadata, list(abundance.index), ask("arm*time", "subject"))
    found = fit_effects(abundance.loc[design.metadata.index], design, []).table
    return found[found["term"] == "arm::b*time"]


def _mixed_p(abundance: pd.DataFrame, metadata: pd.DataFrame) -> float:
    time, arm = metadata["time"] - metadata["time"].mean(), metadata["arm"] == "b"
    design = np.column_stack([np.ones(len(time)), time, arm, arm * time])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = MixedLM(100 * abundance["0"].to_numpy(), design, metadata["subject"], design[:, :2])
        return model.fit(method=["lbfgs", "powell"]).pvalues[3]


def _rates(draw: Callable[[np.random.Generator], Study], points: float) -> dict:
    rng, rows, mixed = np.random.default_rng(_SEED), [], []
    for number in range(_DRAWS):
        abundance, metadata = draw(rng)
        shift = (
            points / 100 * (metadata["arm"] == "b") * (metadata["time"] - metadata["time"].mean())
        )
        planted = abundance.assign(**{"0": abundance["0"] + shift, "1": abundance["1"] - shift})
        null, first = _interaction(abundance, metadata), _interaction(planted, metadata).iloc[0]
        covered = (null["lower"] * null["upper"]).dropna() <= 0
        rows.append(
            [null["q"].min() <= 0.05, covered.mean(), first["effect"] / points, first["p"] <= 0.05]
        )
        if number < _MIXED_DRAWS:
            mixed.append([_mixed_p(each, metadata) <= 0.05 for each in (planted, abundance)])
    names = ("false", "coverage", "estimate / truth", "power", "mixed power", "mixed false")
    return {"points": points, **dict(zip(names, [*np.mean(rows, axis=0), *np.mean(mixed, axis=0)]))}


def interactions() -> None:
    """Any q ≤ 0.05 with no interaction; power for a planted one, beside a mixed model's."""
    cases = {"trial": (_trial, 2.0), "ecam": (_random_arms, 0.5)}
    show(
        {name: kept(f"interaction-{name}", partial(_rates, *case)) for name, case in cases.items()}
    )


def _cages() -> dict:
    rng, cage, rows = np.random.default_rng(_SEED), np.arange(30) // 3, []
    for _ in range(_DRAWS):
        shares = 0.5 * rng.dirichlet([1.0] * 4, 10)[cage] + 0.5 * rng.dirichlet([1.0] * 4, 30)
        study = _framed(shares, cage=cage, mouse=np.arange(30), arm=np.where(cage < 5, "a", "b"))
        by_cage, by_mouse = (estimate_effects(*study, ["arm"], it, []) for it in ("cage", "mouse"))
        is_warned = any(notice.code == "clusters" for notice in by_mouse.notices)
        finds = [each.table["q"].min() <= 0.05 for each in (by_cage, by_mouse)]
        rows.append([*finds, is_warned, finds[1] and not is_warned])
    return dict(zip(("by cage", "by mouse", "warned", "by mouse, unwarned"), np.mean(rows, axis=0)))


def cages() -> None:
    """False findings for ten cages of three mice, with a treatment by cage."""
    show({"cages": kept("cages", _cages)})


def _unequal(source: str, few: int, many: int) -> dict:
    rng, size, rows = np.random.default_rng(_SEED), few + many, []
    design = np.column_stack([np.ones(size), np.arange(size) < few])
    real = (
        None if source == "skewed" else commands.output(source, "model", Model).abundance.to_numpy()
    )
    for _ in range(_DRAWS):
        shares = (
            rng.dirichlet([1.5, 0.15, 0.1], size) if real is None else rng.choice(real, size, False)
        )
        moved = shares.copy()
        moved[:few] = 0.7 * shares[:few] + 0.3 * np.eye(shares.shape[1])[1]
        fits = [fit_label(design[:, 1], 100 * each, np.arange(size)) for each in (shares, moved)]
        unbounded = [fit._replace(least_covariance=1e-9 * fit.least_covariance) for fit in fits]
        rows.append([fit.joint_p_of_all <= 0.05 for fit in (*fits, *unbounded)])
    return dict(zip(("rejected", "power", "unbounded", "its power"), np.mean(rows, axis=0)))


def unequal() -> None:
    """The test of the whole composition: true nulls rejected, and power for 30% of one more."""
    sources, sizes = ("skewed", "ravel-cst", "crc-cohorts"), ((6, 70), (8, 104), (20, 20))
    cases = {f"{it} {few} and {many}": (it, few, many) for it in sources for few, many in sizes}
    show({name: kept(f"unequal {name}", partial(_unequal, *case)) for name, case in cases.items()})


if __name__ == "__main__":
    run_parts(interactions, cages, unequal)
