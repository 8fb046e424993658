"""Run the paper's experiments, or those named, and draw their figures."""

import argparse
import sys
import warnings
from pathlib import Path

from q2_ltnlda import LTNLDAWarning

from . import other_models, patient_f, robustness, scaling, scoring
from .lab import Lab

EXPERIMENTS = {
    "3.1": robustness.too_many_subcommunities,
    "3.2": scoring.perplexity_and_distance,
    "4": patient_f.analyse,
    "S1": other_models.dirichlet_tree,
    "S2": other_models.block,
    "S3": robustness.misspecified_tree,
    "S4": scaling.time_of_a_sweep,
    "S8": other_models.no_random_effects,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(EXPERIMENTS)}")
    parser.add_argument("--quick", action="store_true", help="only check that everything runs")
    parser.add_argument("--output", type=Path, default=Path("reproduced"))
    given = parser.parse_args()
    if unknown := set(given.sections) - set(EXPERIMENTS):
        parser.error(f"choose from {', '.join(EXPERIMENTS)}, not {', '.join(unknown)}")
    warnings.simplefilter("ignore", LTNLDAWarning)
    lab = Lab(given.output / ("quick" if given.quick else "full"), given.quick)
    for section in given.sections or EXPERIMENTS:
        print(f"\n== {section}: {EXPERIMENTS[section].__doc__}", flush=True)
        EXPERIMENTS[section](lab)
    print(f"\nThe figures and their numbers are in {lab.folder}. Delete it to start afresh.")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command goes on from the last finished fit.")
