"""Compile the kernels before a progress bar starts to estimate the time left."""

import sys
from functools import cache

import numpy as np
from scipy import sparse

from .chain import run_chain
from .gibbs import Gibbs
from .kernels.compiling import is_cached
from .layout import Layout
from .settings import Priors, Schedule
from .tree import BinaryTree
from .workers import Report, run_jobs


def _tiny_fit(_: Report) -> None:
    tree = BinaryTree(("a", "b"), np.array([1]), np.array([2]))
    layout = Layout.of(sparse.csr_matrix([[1, 1]]), tree)
    run_chain(Gibbs(layout, 2, 2, Priors(), np.random.default_rng(0)), Schedule(0, 1, 1, 1))


@cache
def _compile() -> None:
    # On a thread, because the compiler does not see Ctrl-C.
    run_jobs([_tiny_fit], n_threads=1)


def compile_kernels(announce: bool) -> None:
    if announce and not is_cached("run_steps") and not _compile.cache_info().currsize:
        print(
            "Compiling the sampler for this computer. This takes under a minute, once.",
            file=sys.stderr,
            flush=True,
        )
    _compile()
