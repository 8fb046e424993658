"""A rooted tree of named clades."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...core import quoted_label
from .lineages import Lineage, spelled_plainly


@dataclass
class _Clade:
    name: str
    clades: dict[str, _Clade] = field(default_factory=dict)
    tips: list[str] = field(default_factory=list)


def _children(clade: _Clade, height: int) -> list[str]:
    """Write each child as Newick text: the inner clades first, and then the tips."""
    children = []
    for key in sorted(clade.clades):
        inner = clade.clades[key]
        members = ",".join(_children(inner, height - 1))
        children.append(f"({members}){quoted_label(inner.name)}:1")
    return children + [f"{quoted_label(tip)}:{height}" for tip in sorted(clade.tips)]


def newick_of(lineages: Mapping[str, Lineage]) -> str:
    """Hang each feature from its finest named clade. All tips are equally far from the root."""
    root = _Clade("")
    height = 1
    for feature_id in sorted(lineages):
        names = [level.name for level in lineages[feature_id] if level.name]
        clade = root
        for name in names:
            clade = clade.clades.setdefault(spelled_plainly(name), _Clade(name))
        clade.tips.append(feature_id)
        height = max(height, len(names) + 1)
    children = _children(root, height)
    # scikit-bio calls a tree rooted only if its root has at most two children.
    if len(children) > 2:
        children = [f"({','.join(children)}):0"]
    return f"({','.join(children)}):0;\n"
