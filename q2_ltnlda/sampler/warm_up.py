"""Compile the kernels before a progress bar starts to estimate the time left."""

import sys
from functools import cache

import numpy as np
from scipy import sparse

from .chain import run_chain
from .kernels.compiling import is_cached
from .layout import lay_out
from .models.choice import new_sampler
from .settings import Priors, Schedule
from .tree import BinaryTree
from .workers import Report, run_jobs


@cache
def _compile(with_tree: bool) -> None:
    def tiny_fit(_: Report) -> None:
        tree = BinaryTree(("a", "b"), np.array([1]), np.array([2])) if with_tree else None
        layout = lay_out(sparse.csr_matrix([[1, 1]]), tree)
        rng, c = np.random.default_rng(0), 2 if with_tree else None
        run_chain(new_sampler(layout, 2, c, Priors(), rng), Schedule(0, 1, 1, 1))

    # On a thread, because the compiler does not see Ctrl-C.
    run_jobs([tiny_fit], n_threads=1)


def compile_kernels(with_tree: bool, announce: bool) -> None:
    if announce and not is_cached("run_steps" if with_tree else "run_mixture_steps"):
        print(
            "Compiling the sampler for this computer. This takes under a minute, once.",
            file=sys.stderr,
            flush=True,
        )
    _compile(with_tree)
