"""Newick text, read and written in one pass and with labels left as they are.

scikit-bio's reader turns unquoted underscores into spaces, and is slow on
reference trees with hundreds of thousands of tips.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...core import BinaryTree, InputError, quoted_label
from .topology import NO_PARENT, Topology

# Unquoted labels may hold spaces and apostrophes, as many programs write them.
_TOKEN = re.compile(
    r"""(?P<quoted>'[^']*(?:''[^']*)*')
      | (?P<bare>[^\s(),:;\[\]'][^(),:;\[\]\r\n]*)
      | (?P<mark>\S)""",
    re.VERBOSE,
)
_BRACKET = re.compile(r"[\[\]]")

# The parts of a node in the order they are written. Each may be left out.
_CHILDREN = 0
_LABEL = 1
_COLON = 2
_LENGTH = 3
_END = 4


def parse_newick(text: str) -> Topology:
    """Read exactly one tree. Comments and branch lengths are skipped."""
    parent = [NO_PARENT]
    labels: list[str | None] = [None]
    node, next_part = 0, _CHILDREN
    tokens = _tokens(text)
    for token in tokens:
        word = token[0]
        if token.lastgroup != "mark":
            if next_part <= _LABEL:
                quoted = token.lastgroup == "quoted"
                labels[node] = word[1:-1].replace("''", "'") if quoted else word.rstrip()
                next_part = _COLON
            elif next_part == _LENGTH and _is_number(word):
                next_part = _END
            elif next_part == _LENGTH:
                raise _broken(token, "a branch length is not a number")
            else:
                raise _broken(token, "a comma is missing")
        elif word == ":" and next_part <= _COLON:
            next_part = _LENGTH
        elif (word == "(" and next_part == _CHILDREN) or (word == "," and node != 0):
            parent.append(node if word == "(" else parent[node])
            labels.append(None)
            node, next_part = len(parent) - 1, _CHILDREN
        elif word == ")" and node != 0:
            node, next_part = parent[node], _LABEL
        elif word == ";":
            if node != 0:
                raise _broken(token, "';' comes before every '(' is closed")
            _require_no_more(tokens)
        else:
            raise _broken(token, "a quote is never closed" if word == "'" else f"stray {word!r}")

    if node != 0:
        raise InputError(
            "Export or copy the tree again: its Newick text ends before every '(' is closed, "
            "so it may have been cut short."
        )
    if labels == [None]:
        raise InputError("Give a Newick tree with a tip for each feature: this one is empty.")
    return Topology(parent, labels)


def write_newick(tree: BinaryTree) -> str:
    """Write a tree without branch lengths. Labels are quoted, so that they keep underscores."""
    pieces = []
    pending: list[int | str] = [";\n", 0]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item < tree.n_nodes:
            pending += [")", int(tree.right[item]), ",", int(tree.left[item]), "("]
        else:
            pieces.append(quoted_label(tree.leaves[item - tree.n_nodes]))
    return "".join(pieces)


def _tokens(text: str) -> Iterator[re.Match[str]]:
    position = 0
    while True:
        for token in _TOKEN.finditer(text, position):
            if token[0] == "[":
                position = _end_of_comment(token)
                break
            yield token
        else:
            return


def _end_of_comment(opening: re.Match[str]) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(opening.string, opening.start()):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    raise _broken(opening, "a comment in [ ] is never closed")


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def _require_no_more(tokens: Iterator[re.Match[str]]) -> None:
    token = next(tokens, None)
    if token is None:
        return
    if token[0] == "(":
        raise InputError("Keep only one tree in the Newick file: it holds several trees.")
    raise _broken(token, "text follows the closing ';'")


def _broken(token: re.Match[str], problem: str) -> InputError:
    start = token.start()
    return InputError(
        "Export the tree again as Newick, with quotes around labels that hold punctuation."
        f" It cannot be read at character {start + 1:,}: {problem}, "
        f"near {token.string[max(start - 20, 0) : start + 20]!r}."
    )
