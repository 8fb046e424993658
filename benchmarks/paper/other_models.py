"""Sections S1, S2 and S8: the models that the paper tried and set aside."""

from collections.abc import Sequence

from .lab import LDA, NAMES, Lab
from .recovery import Method, compare


def _on_data_from(lab: Lab, section: str, source: str, kinds: Sequence[str]) -> None:
    data, truth = lab.simulate(seed=1, kind=source)
    compare(lab, section, truth, {NAMES[kind]: Method(data, kind) for kind in kinds})


def dirichlet_tree(lab: Lab) -> None:
    """DTM-LDA beside LTN-LDA, on data from DTM-LDA."""
    _on_data_from(lab, "S1", "dirichlet-tree", ("dirichlet-tree", "diagonal"))


def block(lab: Lab) -> None:
    """Block LTN-LDA beside LTN-LDA and LDA, on data from Block LTN-LDA."""
    _on_data_from(lab, "S2", "block", ("block", "diagonal", LDA))


def no_random_effects(lab: Lab) -> None:
    """The tree without random effects, on the data of section 3.1."""
    _on_data_from(lab, "S8", "diagonal", ("none", "diagonal", LDA))
