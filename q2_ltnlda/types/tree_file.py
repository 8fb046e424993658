"""``tree.nwk``: the binary tree that the model was fitted on."""

from pathlib import Path

from ..core import BinaryTree, InputError
from ..data import as_it_stands, read_topology, require_named_tips, write_newick
from .problems import damaged, truncated

TREE_FILE = "tree.nwk"
# Fields of the tree that Newick has no place for, by their paths among the arrays.
TREE_MARKS = {"tree/is_added": "is_added", "tree/learnt_upper": "learnt_upper"}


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
        topology = read_topology(path)
        require_named_tips(topology)
    except InputError as error:
        raise damaged(f"{TREE_FILE} is not a usable tree ({error})") from error
    if not set(topology.n_children) <= {0, 2}:
        raise damaged(f"{TREE_FILE} is not a binary tree")
    return as_it_stands(topology)
