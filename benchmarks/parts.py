"""Run the parts of a benchmark that the command line names, or all of them."""

import argparse
import warnings
from collections.abc import Callable

from q2_ltnlda.sampler import LTNLDAWarning

from . import studies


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
