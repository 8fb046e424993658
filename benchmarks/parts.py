"""Run the parts of a benchmark that the command line names, or all of them."""

import argparse
import resource
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from q2_ltnlda import LTNLDAWarning

from . import studies


def _with_peak(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    warnings.simplefilter("ignore", LTNLDAWarning)
    result = work(*arguments)
    unit = 1 if sys.platform == "darwin" else 1024
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def in_fresh_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Give the result, and the peak memory in GB."""
    # Forked from a bare server, since a child of this process would inherit its peak.
    with ProcessPoolExecutor(1, get_context("forkserver")) as process:
        return process.submit(_with_peak, work, *arguments).result()


def run_parts(*parts: Callable[[], None]) -> None:
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(by_name)}")
    names = parser.parse_args().parts or list(by_name)
    if unknown := set(names) - set(by_name):
        parser.error(f"choose from {', '.join(by_name)}, not {', '.join(unknown)}")
    studies.folder()
    warnings.simplefilter("ignore", LTNLDAWarning)
    for name in names:
        print(f"\n== {by_name[name].__doc__}", flush=True)
        by_name[name]()
