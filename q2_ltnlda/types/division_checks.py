"""What must hold of a model's division into upper and lower tree."""

from ..core import LEARNT_C
from ..results import Model
from .problems import damaged


def check_division(model: Model) -> None:
    tree, division = model.tree, model.division
    has_upper = getattr(tree, "learnt_upper", None) is not None
    if not (model.settings.c == LEARNT_C) == (division is not None) == has_upper:
        raise damaged("it has only some of c = 0, division and tree/learnt_upper")
    if tree is None:
        return
    for name in ("is_added", "learnt_upper"):
        marks = getattr(tree, name)
        if marks is not None and (marks.dtype != bool or marks.shape != (tree.n_nodes,)):
            raise damaged(f"tree/{name} is not true or false for each inner node")
    if tree.is_added is not None and tree.is_added[0]:
        raise damaged("tree/is_added marks the root")
    if division is None:
        return
    is_upper, node = tree.is_upper(LEARNT_C), division.node
    if (is_upper > is_upper[tree.parent[: tree.n_nodes]]).any():
        raise damaged("tree/learnt_upper has an upper node below a lower one")
    if node.dtype.kind not in "iu" or (node < 0).any() or (node >= tree.n_nodes).any():
        raise damaged("division/node names a node that is not in the tree")
