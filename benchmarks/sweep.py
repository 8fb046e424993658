"""Time a sweep beside tomotopy's, on the same table and K, one core each."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from q2_ltnlda.sampler import Priors
from q2_ltnlda.sampler.layout import lay_out
from q2_ltnlda.sampler.models.base import Execution, Sampler
from q2_ltnlda.sampler.models.choice import new_sampler
from q2_ltnlda.sampler.search.modes import find_start
from q2_ltnlda.sampler.study import Study

from . import studies
from .peer import seconds, tomotopy_sweeps

C = 8
ROUNDS = 7


def warm_chain(study: Study, k: int, sweeps: int, n_threads: int = 1) -> Sampler:
    layout, rng = lay_out(study.counts, study.tree), np.random.default_rng(1)
    sampler = new_sampler(layout, k, C, Priors(), rng, Execution(n_threads=n_threads))
    find_start(sampler, starts=1)
    sampler.sweep(sweeps)
    return sampler


def against_tomotopy(name: str, k: int, our_sweeps: int, their_sweeps: int) -> None:
    study = studies.load(name)
    ours = warm_chain(study, k, 5 * our_sweeps).sweep
    theirs = tomotopy_sweeps(study, k, 5 * their_sweeps)
    # Turn about, so that a busy spell of the machine slows both.
    our_time, their_time = np.transpose(
        [
            (
                seconds(lambda: ours(our_sweeps)) / our_sweeps,
                seconds(lambda: theirs(their_sweeps)) / their_sweeps,
            )
            for _ in range(ROUNDS)
        ]
    )
    ratio = their_time / our_time
    print(
        f"{name}, K = {k}: {1e3 * np.median(our_time):.3g} ms a sweep, tomotopy "
        f"{1e3 * np.median(their_time):.4g} ms: {np.median(ratio):.1f}x "
        f"({ratio.min():.1f} to {ratio.max():.1f} over {ROUNDS} rounds)"
    )


def peak_gigabytes(name: str, k: int) -> float:
    warm_chain(studies.load(name), k, 2)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main() -> None:
    studies.folder()
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
        peak = fresh_process.submit(peak_gigabytes, "ecam", 8).result()
    print(f"ecam, K = 8: {peak:.2f} GB at most, from reading the files to sweeping")
    against_tomotopy("patient-f", 4, our_sweeps=1000, their_sweeps=20)
    against_tomotopy("ecam", 8, our_sweeps=20, their_sweeps=2)


if __name__ == "__main__":
    main()
