"""Time a sweep: beside tomotopy's, on two threads, and as a study grows."""

import re
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numba
import numpy as np
import pandas as pd
from scipy import sparse

from q2_ltnlda import Priors, Schedule, fit_ltnlda
from q2_ltnlda.data.inputs.phylogeny import random_tree
from q2_ltnlda.data.inputs.study import Study
from q2_ltnlda.sampler.kernels.layout import lay_out
from q2_ltnlda.sampler.models.base import Execution, Sampler
from q2_ltnlda.sampler.models.choice import new_sampler
from q2_ltnlda.sampler.search.modes import find_start

from . import studies
from .parts import in_fresh_process, run_parts
from .peer import seconds, tomotopy_sweeps

C = 8
ROUNDS = 7
# A function that runs so many sweeps, and how many to run in a round.
Timed = tuple[Callable[[int], None], int]


def warm_chain(study: Study, k: int, sweeps: int, n_threads: int = 1) -> Sampler:
    layout, rng = lay_out(study.counts, study.tree), np.random.default_rng(1)
    sampler = new_sampler(layout, k, C, Priors(), rng, Execution(n_threads=n_threads))
    find_start(sampler, starts=1)
    sampler.sweep(sweeps)
    return sampler


def compare(title: str, first: Timed, second: Timed) -> None:
    """Print the first's time for a sweep over the second's."""
    # Turn about, so that a busy spell of the machine slows both.
    times = np.array(
        [[seconds(run, count) / count for run, count in (first, second)] for _ in range(ROUNDS)]
    )
    ratio, (one, other) = times[:, 0] / times[:, 1], 1e3 * np.median(times, axis=0)
    print(
        f"{title}: {np.median(ratio):.2f}x ({ratio.min():.2f} to {ratio.max():.2f}); "
        f"{one:.4g} ms and {other:.4g} ms",
        flush=True,
    )


def tomotopy() -> None:
    """tomotopy's time over ours, on the same table and K, one core each."""
    for name, k, ours, theirs in (("patient-f", 4, 1000, 20), ("ecam", 8, 20, 2)):
        study = studies.load(name)
        peer = tomotopy_sweeps(study, k, 5 * theirs)
        compare(f"{name}, K = {k}", (peer, theirs), (warm_chain(study, k, 5 * ours).sweep, ours))


def threads() -> None:
    """One chain on ecam at K = 8: one thread's time over two threads'."""
    one, two = (warm_chain(studies.load("ecam"), 8, 20, n_threads) for n_threads in (1, 2))
    compare("ecam", (one.sweep, 30), (two.sweep, 30))
    other = warm_chain(studies.load("ecam"), 8, 20)

    def side_by_side(sweeps: int) -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda chain: chain.sweep(sweeps // 2), (one, other)))

    compare("the most that this machine allows: two chains", (one.sweep, 30), (side_by_side, 60))


def _traced_bytes(study: Study) -> int:
    tracemalloc.start()
    warm_chain(study, 4, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> None:
    """A study with ten times the reads, or the samples, over the study itself, at K = 4."""
    for name, sweeps in (("patient-f", 500), ("moving-pictures", 200)):
        study = studies.load(name)
        plain = warm_chain(study, 4, sweeps).sweep, sweeps
        deep = replace(study, counts=10 * study.counts)
        long = replace(study, counts=sparse.vstack([study.counts] * 10, format="csr"))
        compare(f"{name}, reads", (warm_chain(deep, 4, sweeps).sweep, sweeps), plain)
        compare(f"{name}, samples", (warm_chain(long, 4, sweeps // 2).sweep, sweeps // 10), plain)
        print(f"{name}, samples, memory: {_traced_bytes(long) / _traced_bytes(study):.2f}x")


def _sweep_ecam() -> None:
    warm_chain(studies.load("ecam"), 8, 2)


def _fit_sparse() -> None:
    rng, samples, features = np.random.default_rng(1), 7000, 20_000
    tree, cells = random_tree(features, rng), samples * features // 200
    # Features that occur evenly, at random, touch the most nodes.
    places = np.divmod(rng.choice(samples * features, cells, replace=False), features)
    counts = sparse.csr_matrix((rng.geometric(0.01, cells), places), (samples, features))
    table = pd.DataFrame.sparse.from_spmatrix(counts, columns=tree.leaves)
    schedule = Schedule(burn_in=0, draws=2, thin=1, starts=1)
    fit_ltnlda(table, tree, 10, schedule=schedule, random_seed=1, n_threads=2)


def memory() -> None:
    """The peak memory of a whole process."""
    print(f"ecam, K = 8, one chain: {in_fresh_process(_sweep_ecam)[1]:.2f} GB", flush=True)
    peak = in_fresh_process(_fit_sparse)[1]
    print(f"7,000 by 20,000 at 0.5%, K = 10, four short chains on two threads: {peak:.2f} GB")


def instructions() -> None:
    """The floating-point arithmetic in the code generated for a sweep, on x86."""
    from q2_ltnlda.sampler.kernels.sweep import run_steps

    warm_chain(studies.load("patient-f"), 2, 1)
    # A kernel loaded from the cache does not show its code.
    fresh = numba.jit(**run_steps.targetoptions)(run_steps.py_func)
    fresh.compile(run_steps.signatures[0])
    code = fresh.inspect_asm(fresh.signatures[0])
    kinds = re.findall(r"\bv?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])[sd]\b", code)
    print(f"{kinds.count('p')} vector instructions and {kinds.count('s')} scalar")


if __name__ == "__main__":
    run_parts(tomotopy, threads, growth, memory, instructions)
