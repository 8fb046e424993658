"""Compile the kernels before a progress bar starts to estimate the time left."""

import sys
from functools import cache

import numpy as np
from scipy import sparse

from ...core import DIAGONAL, BinaryTree, Priors, Report, Schedule, run_jobs
from ...sampler import TREE_SAMPLERS, LDASampler, is_cached, lay_out, new_sampler
from .chain import run_chain


@cache
def _compile(with_tree: bool, heterogeneity: str) -> None:
    def tiny_fit(_: Report) -> None:
        tree = BinaryTree(("a", "b"), np.array([1]), np.array([2])) if with_tree else None
        layout = lay_out(sparse.csr_matrix([[1, 1]]), tree)
        sampler = new_sampler(
            layout,
            k=2,
            c=3 if with_tree else None,
            priors=Priors(),
            rng=np.random.default_rng(0),
            heterogeneity=heterogeneity,
        )
        run_chain(sampler, Schedule(burn_in=0, draws=1, thin=1, chains=1))

    # On a thread, because the compiler does not see Ctrl-C.
    run_jobs([tiny_fit], n_threads=1)


@cache
def _announce_once() -> None:
    message = "Compiling the sampler for this computer. This takes under a minute, once."
    print(message, file=sys.stderr, flush=True)


def compile_kernels(with_tree: bool, announce: bool, heterogeneity: str = DIAGONAL) -> None:
    kernel_name = TREE_SAMPLERS[heterogeneity].kernel_name if with_tree else LDASampler.kernel_name
    if announce and not is_cached(kernel_name):
        _announce_once()
    _compile(with_tree, heterogeneity)
