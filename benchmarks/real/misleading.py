"""Is `associate` misled by dropout, curves, cohorts, cages, batches or depth?"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd

from q2_ltnlda import Model, model_from_compositions, predict
from q2_ltnlda.questions.association.covariates import ask
from q2_ltnlda.questions.association.design import plan_design
from q2_ltnlda.questions.association.effects import Association, estimate_effects, fit_effects

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands

_DRAWS, _SEED = 400, 3001
Generator = np.random.Generator
Study = tuple[pd.DataFrame, pd.DataFrame]


@cache
def _study(name: str) -> Study:
    abundance = commands.output(name, "model", Model).abundance
    return abundance, studies.metadata(name).loc[abundance.index]


def children(rng: Generator, subjects: int | None) -> pd.DataFrame:
    """Give the metadata of some of `ecam`'s children, in random arms."""
    metadata = _study("ecam")[1]
    child = metadata[studies.subject_column("ecam")]
    chosen = rng.permutation(child.unique())[:subjects]
    columns = {"subject": child, "month": metadata["month"], "arm": child.isin(chosen[::2])}
    frame = pd.DataFrame(columns)[child.isin(chosen)]
    return frame.assign(arm=np.where(frame["arm"], "b", "a"))


def _fit(abundance: pd.DataFrame, metadata: pd.DataFrame, *asked: object) -> Association:
    """A planted effect can leave the range of shares, so this skips their check."""
    covariates, subject, *more = asked
    design = plan_design(metadata, sorted(metadata.index), ask(covariates, subject, None, *more))
    return fit_effects(abundance.loc[design.metadata.index], design, [])


def _planted(abundance: pd.DataFrame, points: pd.Series) -> pd.DataFrame:
    """Move points from the second subcommunity to the first."""
    move = np.eye(abundance.shape[1])[0] - np.eye(abundance.shape[1])[1]
    return abundance.loc[points.index] + np.outer(points / 100, move)


def _scores(null: Association, planted: Association, term: str) -> dict:
    rows, first = (it.table[it.table["term"] == term] for it in (null, planted))
    covered = (rows["lower"] * rows["upper"]).dropna() <= 0
    found = {"false": rows["q"].min() <= 0.05, "power": first["p"].iloc[0] <= 0.05}
    return {**found, "coverage": covered.mean()}


def _has(found: Association, *codes: str) -> bool:
    return any(notice.code in codes for notice in found.notices)


def _dropout(rng: Generator, subjects: int | None, end: int | str, curves: str | None) -> dict:
    abundance, frame = _study("ecam")[0], children(rng, subjects)
    names = frame["subject"].unique()
    last = dict(zip(names, rng.uniform(4, 30, len(names)) if end == "gradual" else [end] * 99))
    frame = frame[(frame["arm"] == "a") | (frame["month"] <= frame["subject"].map(last))]
    moved = _planted(abundance, (frame["arm"] == "b") * frame["month"] * 2.0)
    fits = (_fit(it, frame, "arm*month", "subject", None, curves) for it in (abundance, moved))
    return _scores(*fits, "arm::b*month")


def _curve(rng: Generator, subjects: int | None, unit: str) -> dict:
    """A number that has no effect, drawn for each sample or for each subject."""
    abundance, frame = _study("ecam")[0], children(rng, subjects)
    number = pd.factorize(frame["subject"] if unit == "subject" else frame.index)[0]
    frame = frame.assign(x=rng.random(number.max() + 1)[number])
    moved = _planted(abundance, 20 * np.sin(np.pi * frame["x"]))
    null, planted = (_fit(it, frame, "x", "subject", None, "x") for it in (abundance, moved))
    (course,), truth = null.courses, 100 * abundance.groupby(_subjects()).mean().mean().to_numpy()
    return {
        **_scores(null, planted, "x"),
        "coverage": np.mean((course.lower <= truth) & (truth <= course.upper)),
        "false warning": _has(_fit(abundance, frame, "x", "subject"), "curve"),
        "warned": _has(_fit(moved, frame, "x", "subject"), "curve"),
    }


def _subjects() -> pd.Series:
    return _study("ecam")[1][studies.subject_column("ecam")]


def _cohorts(rng: Generator, subjects: int | None) -> dict:
    """Labels that have no effect, but are commoner in some cohorts. Of 12, there are two."""
    abundance, metadata = _study("crc-cohorts")
    names = rng.permutation(metadata["study"].unique())[: 2 if subjects else None]
    parts = []
    for name, share in zip(names, (1 / 3, 2 / 3, 0.2, 0.8, 0.5)):
        own = rng.permutation(metadata.index[metadata["study"] == name])[: subjects and 6]
        arm = np.where(np.arange(len(own)) < round(share * len(own)), "b", "a")
        parts.append(pd.DataFrame({"arm": arm, "study": name}, own))
    frame, size = pd.concat(parts), 30 if subjects else 5
    is_b, is_first = frame["arm"] == "b", frame["study"] == names[0]
    shifts = (0 * is_b, size * is_b, 4 * size * (is_b & is_first))
    null, planted, uneven = (
        _fit(_planted(abundance, it), frame, "arm", None, "study") for it in shifts
    )
    return {
        **_scores(null, planted, "arm::b"),
        "false warning": any(it.q.min() <= 0.05 for it in planted.within),
        "warned": any(it.q.min() <= 0.05 for it in uneven.within),
    }


def _cages(rng: Generator, subjects: int | None, name: str) -> dict:
    """Cagemates share half of their composition, and are numbered within each arm."""
    pool, cages = _study("crc-cohorts")[0].to_numpy(), 6 if subjects else 10
    mice = subjects or 30
    cage, ids = np.arange(mice) % cages, [f"m{at}" for at in range(mice)]
    own, shared = (rng.choice(pool, it, replace=False) for it in (mice, cages))
    frame = pd.DataFrame({"arm": np.where(cage % 2, "b", "a"), name: cage // 2, "mouse": ids}, ids)
    caged, loose = (
        pd.DataFrame(it, ids).rename(columns=str) for it in ((own + shared[cage]) / 2, own)
    )
    found, joined = (_fit(caged, frame, "arm", it) for it in ("mouse", name))
    is_false = found.table["q"].min() <= 0.05
    return {
        "false": is_false and not _has(found, "clusters"),
        "false, warned or not": is_false,
        "warned": _has(found, "clusters"),
        "false warning": _has(_fit(loose, frame, "arm", "mouse"), "clusters"),
        "warned as subject": _has(joined, "clusters"),
    }


def _batch(rng: Generator, subjects: int | None) -> dict:
    """Five in six cases are on one plate, which moves 30% of a sample. Ten columns are noise."""
    abundance, size = _study("crc-cohorts")[0], subjects or 48
    abundance = abundance.loc[rng.choice(abundance.index, size, replace=False)]
    is_case = np.arange(size) % 2 == 0
    plate = is_case ^ (np.arange(size) < size / 6)
    noise = {
        f"x{at}": rng.choice([*"abc"], size) if at % 2 else rng.random(size) for at in range(10)
    }
    columns = {"arm": np.where(is_case, "b", "a"), "plate": np.where(plate, "p1", "p2"), **noise}
    frame, first = pd.DataFrame(columns, abundance.index), np.eye(abundance.shape[1])[0]
    biased = abundance + 0.3 * plate[:, None] * (first - abundance)
    found = _fit(biased, frame, "arm", None)
    moved = _planted(biased, 30 * (frame["arm"] == "b"))
    adjusted = (_fit(it, frame, "arm", None, "plate") for it in (biased, moved))
    return {
        **_scores(*adjusted, "arm::b"),
        "false, left out": found.table["q"].min() <= 0.05,
        "and unwarned": found.table["q"].min() <= 0.05 and not _has(found, "confounders"),
        "false warning": _has(_fit(abundance, frame, "arm", None), "confounders", "clusters"),
    }


@cache
def _published(name: str) -> tuple[Model, pd.DataFrame]:
    shares = commands.output(name, "model", Model).composition
    return model_from_compositions(shares), studies.frame(name)


def _depth(rng: Generator, subjects: int | None, name: str) -> dict:
    model, table = _published(name)
    size = subjects or 60
    shares = table.div(table.sum(axis=1), axis=0).iloc[rng.choice(len(table), size, replace=False)]
    is_case = np.arange(size) % 2 == 0
    depth = np.where(is_case, rng.integers(200, 501, size), 20_000)
    counts = pd.DataFrame(rng.multinomial(depth, shares), shares.index, shares.columns)
    frame = pd.DataFrame({"arm": np.where(is_case, "b", "a")}, shares.index)
    found = estimate_effects(predict(counts, model, random_seed=1), frame, "arm", None, None)
    return {"false": found.table["q"].min() <= 0.05, "warned": _has(found, "depth")}


def _measure(draw: Callable[..., dict], *cases: tuple, draws: int = _DRAWS) -> None:
    def mean(*case: object) -> dict:
        rng = np.random.default_rng(_SEED)
        return pd.DataFrame([draw(rng, *case) for _ in range(draws)]).mean().to_dict()

    every = {" ".join(map(str, it)): it for it in product((None, 12), *cases)}
    show({name: kept(f"{draw.__name__} {name}", partial(mean, *it)) for name, it in every.items()})


def dropout() -> None:
    """One arm's follow-up ends early. Power is for 2 points a month."""
    _measure(_dropout, (6, 12, 18, "gradual"), (None, "month"))


def curves() -> None:
    """Power is for a rise and fall of 20 points. Coverage is of the band."""
    _measure(_curve, ("sample", "subject"))


def cohorts() -> None:
    """Adjusted for the cohort. The warning is that cohorts disagree."""
    _measure(_cohorts)


def cages() -> None:
    """Cages that are numbered within each arm, under a telling name and another."""
    _measure(_cages, ("cage", "unit"))


def batches() -> None:
    """A plate that goes with the tested column."""
    _measure(_batch)


def depth() -> None:
    """Cases of 200 to 500 reads against controls of 20,000, under a published model."""
    _measure(_depth, ("hmp-v35", "gut-lifespan"), draws=100)


if __name__ == "__main__":
    run_parts(dropout, curves, cohorts, cages, batches, depth)
