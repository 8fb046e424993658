"""The size of the experiments, and the folder that keeps each finished fit."""

import pickle
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd
from matplotlib.figure import Figure

from q2_ltnlda import Model, Schedule, Simulation, fit_lda, fit_ltnlda, simulate

from .. import studies

Result = TypeVar("Result")
TRUE_K, TRUE_C = 4, 5
LDA = "lda"
NAMES = {
    "diagonal": "LTN-LDA",
    LDA: "LDA",
    "none": "No random effects",
    "block": "Block LTN-LDA",
    "dirichlet-tree": "DTM-LDA",
}


class Data(NamedTuple):
    """A table and a tree, under a name that is theirs alone."""

    name: str
    table: pd.DataFrame
    tree: Any


class Timed(NamedTuple):
    model: Model
    seconds: float


def fit_kind(data: Data, kind: str, k: int, c: int, **settings: Any) -> Model:
    if kind == LDA:
        return fit_lda(data.table, k, random_seed=1, **settings)
    return fit_ltnlda(data.table, data.tree, k, c, heterogeneity=kind, random_seed=1, **settings)


class Lab:
    def __init__(self, folder: Path, is_quick: bool) -> None:
        self.folder, self.is_quick = folder, is_quick
        self.schedule = self.pick(studies.FixedSchedule(chains=2), Schedule(10, 5, 1, 1, 1))
        self.k_values = self.pick((4, 5, 7, 10), (4, 5))
        (folder / "fits").mkdir(parents=True, exist_ok=True)
        self._tree = studies.path() / "simulation-tree.nwk"
        if not self._tree.exists():
            print("Set LTNLDA_STUDIES to simulate on the paper's tree. These use a random one.")

    def pick(self, full: Result, quick: Result) -> Result:
        return quick if self.is_quick else full

    def once(self, name: str, work: Callable[[], Result]) -> Result:
        """Do the work, unless an earlier run has."""
        path = self.folder / "fits" / f"{name}.pickle"
        if not path.exists():
            # Renamed when whole, so that stopping leaves no half of a result.
            unfinished = path.with_suffix(".part")
            unfinished.write_bytes(pickle.dumps(work()))
            unfinished.replace(path)
        return pickle.loads(path.read_bytes())

    def simulate(
        self, seed: int, kind: str = "diagonal", samples: int = 50
    ) -> tuple[Data, Simulation]:
        tree = self._tree if self._tree.exists() else None
        truth = simulate(
            TRUE_K, TRUE_C, phylogeny=tree, samples=samples, heterogeneity=kind, random_seed=seed
        )
        name = f"{kind}-{'paper' if tree else 'random'}-{samples}-{seed}"
        return Data(name, truth.table, truth.tree), truth

    def fit(self, data: Data, kind: str, k: int, c: int = TRUE_C, reduce_k: bool = False) -> Timed:
        def timed_fit() -> Timed:
            fit = partial(fit_kind, data, kind, k, c, n_threads=2)
            fit(schedule=Schedule(0, 1, 1, 1, 1))  # compiles
            start = time.perf_counter()
            return Timed(
                fit(schedule=self.schedule, reduce_k=reduce_k), time.perf_counter() - start
            )

        return self.once(f"{data.name}-{kind}-k{k}-c{c}{'-reduced' * reduce_k}", timed_fit)

    def report(self, name: str, numbers: pd.DataFrame) -> None:
        numbers.to_csv(self.folder / f"{name}.tsv", sep="\t")
        print(numbers.round(3).to_string(), end="\n\n", flush=True)

    def save(self, name: str, figure: Figure) -> None:
        figure.savefig(self.folder / f"{name}.png", dpi=110)
