"""``tree.nwk``: the binary tree that the model was fitted on."""

from pathlib import Path

from ..sampler.inputs import read_tree, write_newick
from ..sampler.problems import InputError
from ..sampler.tree import BinaryTree
from .problems import damaged, truncated

TREE_FILE = "tree.nwk"


def write_tree_file(path: Path, tree: BinaryTree) -> None:
    path.write_bytes(write_newick(tree).encode())


def require_whole_tree_file(path: Path) -> None:
    """Notice a missing or truncated file without parsing it."""
    if not path.is_file():
        raise damaged(f"{TREE_FILE} is missing")
    if not path.read_bytes().rstrip().endswith(b";"):
        raise truncated(TREE_FILE)


def read_tree_file(path: Path) -> BinaryTree:
    require_whole_tree_file(path)
    try:
        return read_tree(path)
    except InputError as error:
        raise damaged(f"{TREE_FILE} is not a usable tree ({error})") from error
