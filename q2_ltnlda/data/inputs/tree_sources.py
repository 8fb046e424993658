"""The forms in which a tree may be given: an object, a file or text."""

from __future__ import annotations

import codecs
import os
from pathlib import Path
from typing import Any

import numpy as np

from ...core import BinaryTree, InputError
from .newick import parse_newick
from .topology import NO_PARENT, Topology

_BYTE_ORDER_MARK = "\ufeff"
_ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\x1f\x8b")
_OTHER_FORMATS = {"#NEXUS": "NEXUS", "<": "XML", ">": "FASTA"}


def read_topology(phylogeny: Any) -> Topology:
    """Read a tree as it is, with all its tips and polytomies. A str is a path or Newick text."""
    if isinstance(phylogeny, BinaryTree):
        return _from_binary_tree(phylogeny)
    if isinstance(phylogeny, str) and _is_newick_text(phylogeny):
        return _from_text(phylogeny)
    if isinstance(phylogeny, (str, os.PathLike)):
        return _from_text(_read_file(Path(phylogeny)))
    if hasattr(phylogeny, "children") and hasattr(phylogeny, "name"):
        return _from_tree_node(phylogeny)
    raise InputError(
        "Give the tree as a Newick file's path, Newick text or a skbio.TreeNode; "
        f"it is of type {type(phylogeny).__name__}."
    )


def _is_newick_text(text: str) -> bool:
    # A mistyped path should be reported as a missing file, not as a broken tree.
    trimmed = text.lstrip(_BYTE_ORDER_MARK).strip()
    looks_like_newick = not trimmed or trimmed.startswith(("(", "[")) or trimmed.endswith(";")
    return looks_like_newick and not os.path.isfile(text)


def _read_file(path: Path) -> str:
    try:
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(
            f"Give the path of a Newick file: {str(path)[-200:]!r} cannot be read ({reason})."
        ) from error
    if content.startswith(_ARCHIVE_SIGNATURES):
        raise InputError(
            "Unpack the tree to a Newick file first (for a .qza, use `qiime tools export`): "
            f"{path.name!r} is compressed."
        )
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8")
    except UnicodeDecodeError as error:
        raise InputError(
            f"Save the tree as Newick text in UTF-8: byte {error.start + 1:,} of the file "
            "is in another encoding."
        ) from error


def _from_text(text: str) -> Topology:
    text = text.removeprefix(_BYTE_ORDER_MARK)
    opening = text[:100].lstrip().upper()
    for signature, name in _OTHER_FORMATS.items():
        if opening.startswith(signature):
            raise InputError(f"Give a tree in Newick format: this looks like {name}.")
    return parse_newick(text)


def _from_binary_tree(tree: BinaryTree) -> Topology:
    """Give its polytomies back."""
    is_original_node = tree.whole_node == np.arange(tree.n_nodes)
    is_kept = np.append(is_original_node, np.ones(len(tree.leaves), dtype=bool))
    new_number = np.cumsum(is_kept) - 1
    parent = new_number[tree.whole_node[tree.parent[is_kept]]].tolist()
    inner_labels = [None] * (len(parent) - len(tree.leaves))
    return Topology([NO_PARENT, *parent[1:]], [*inner_labels, *tree.leaves])


def _from_tree_node(root: Any) -> Topology:
    parent: list[int] = []
    labels: list[str | None] = []
    pending = [(root, NO_PARENT)]
    while pending:
        node, above = pending.pop()
        pending += [(child, len(parent)) for child in node.children]
        parent.append(above)
        labels.append(None if node.name is None else str(node.name))
    return Topology(parent, labels)
