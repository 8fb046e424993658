"""Does ``correct_batches`` remove a bias, and leave the biology? ComBat is the baseline."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import correct_batches, tree_from_taxonomy
from q2_ltnlda.api.batches import correct_table
from q2_ltnlda.data.inputs.table_sources import read_table
from q2_ltnlda.results.labels import total_variation

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from ..peer import timed
from . import large, rivals
from .analysing import analysed
from .combat import ComBat
from .shuffling import bias_of_batches

# None of these draws had a part in the design.
_SEEDS, _SPECIMENS, _SKEW, _K = range(9001, 9006), 400, 0.85, 8
Correction = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def _shares(values: object) -> np.ndarray:
    values = np.asarray(values, dtype=float)
    return values / values.sum(axis=1, keepdims=True)


def _methods(shares: np.ndarray, batch: np.ndarray, keep: np.ndarray) -> dict[str, Correction]:
    table = pd.DataFrame(shares).rename(index=str, columns=str)
    columns = (pd.Series(it, table.index) if np.ptp(it) else None for it in (batch, keep))
    factors = correct_table(read_table(table)[0], *columns).factors.to_numpy()
    return {
        "none": lambda shares, *_: shares,
        "ours": lambda shares, batch, _: _shares(shares / factors[batch]),
        "ComBat": ComBat(shares, batch, keep),
    }


def _oral_runs(seed: int, is_skewed: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give both runs of some specimens, the one that each is given to, and their sites."""
    about, rng = studies.metadata("two-primers"), np.random.default_rng(seed)
    oral = about[about["bodysite"] != "Stool"].reset_index(names="run")
    pairs = oral.pivot(index=["specimen", "bodysite"], columns="primers", values="run")
    pairs = pairs.iloc[rng.permutation(len(pairs))[:_SPECIMENS]]
    runs = np.array([_shares(studies.frame("two-primers").loc[pairs[it]]) for it in pairs])
    site = pairs.index.get_level_values("bodysite")
    chance = np.where(site == "Tongue_dorsum", _SKEW, 1 - _SKEW) if is_skewed else 0.5
    return runs, (rng.random(len(site)) < chance).astype(int), pd.factorize(site)[0]


def _apart(seed: int, is_skewed: bool, keeps: bool) -> dict:
    runs, batch, site = _oral_runs(seed, is_skewed)
    keep, found, one = site * keeps, {}, (batch, np.arange(len(batch)))
    for name, correct in _methods(runs[one], batch, keep).items():
        both = np.array([correct(run, 0 * batch + at, keep) for at, run in enumerate(runs)])
        nmf = rivals.FittedNMF(pd.DataFrame(both[one]), _K)
        found[name] = total_variation(*(nmf(pd.DataFrame(run)) for run in both))
        found[f"{name}, genera"] = total_variation(*both)
    return found


def two_primers() -> None:
    """TV between a specimen's runs, of which one is fitted: in NMF's abundances, and in genera."""
    cases = {"balanced": (False, False), "skewed, keep": (True, True), "skewed": (True, False)}
    rows = {}
    for case, design in cases.items():
        found = (kept(f"primers-{case}-{it}", partial(_apart, it, *design)) for it in _SEEDS)
        rows[case] = pd.DataFrame(found).mean()
    show(rows)


def _moved(seed: int, keeps: bool) -> dict:
    runs, batch, site = _oral_runs(seed, True)
    methods = _methods(runs[0], batch, site * keeps)
    return {
        it: total_variation(runs[0], methods[it](runs[0], batch, site * keeps)) for it in methods
    }


def no_bias() -> None:
    """How far a sample moves, where the batches are skewed and have no bias."""
    cases = {"keep": True, "no keep": False}
    show({it: pd.DataFrame(_moved(seed, cases[it]) for seed in _SEEDS).mean() for it in cases})


def _planted(name: str, seed: int) -> dict:
    rng, shares = np.random.default_rng(seed), _shares(studies.frame(name))
    batch, is_treated = rng.integers(3, size=len(shares)), rng.random(len(shares)) < 0.5
    affected = rng.choice(np.argsort(-shares.mean(axis=0))[:30], 5, replace=False)
    truth = shares.copy()
    truth[np.ix_(is_treated, affected)] *= 3
    truth = _shares(truth)
    bias = bias_of_batches(3, shares.shape[1], rng)
    seen = _shares(truth * bias[batch])

    def effect(table: np.ndarray) -> float:
        """The log ratio of the affected taxa to the rest, between the arms."""
        odds = [table[it][:, affected].sum(axis=1).mean() for it in (is_treated, ~is_treated)]
        return float(np.log(odds[0] / (1 - odds[0]) * (1 - odds[1]) / odds[1]))

    found = {}
    for method, correct in _methods(seen, batch, 0 * batch).items():
        table = correct(seen, batch, 0 * batch)
        found[f"{method}: effect"] = effect(table) / effect(truth)
        twice = (correct(_shares(truth * bias[at]), 0 * batch + at, 0 * batch) for at in (0, 1))
        found[f"{method}: batches apart"] = total_variation(*twice)
    return found


def planted() -> None:
    """A balanced treatment triples five taxa, in three batches with a bias for each feature."""
    names = ("crc-cohorts", "ibs-mars", "vaginal-pregnancy")
    show({name: pd.DataFrame(_planted(name, seed) for seed in _SEEDS).mean() for name in names})


def _times() -> dict:
    table, rng = large.draw(20_000)[0], np.random.default_rng(_SEEDS[0])
    batch = pd.Series(rng.integers(50, size=len(table)), table.index)
    biased = _shares(table * bias_of_batches(50, table.shape[1], rng)[batch])
    table[:] = rng.multinomial(20_000, biased)
    ours = timed(partial(correct_batches, table, batch))[1]
    whole = timed(partial(analysed, table, tree_from_taxonomy(table=table)))[1]
    return {"correcting": ours, "analysing": whole, "ratio": ours / whole}


def speed() -> None:
    """20,000 samples in 50 batches, in the library."""
    show({20_000: kept("correcting-speed", _times)})


if __name__ == "__main__":
    run_parts(two_primers, no_bias, planted, speed)
