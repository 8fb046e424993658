"""Finding each feature's tip in the tree."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ...core import InputError, InputPolicy, Notice
from ..taxonomy.lineages import are_lineages
from .table import CountTable
from .topology import Topology
from .wording import listed, notice_about, percent

_DROP_FLAG = "--p-missing-features drop (in Python, missing_features='drop')"


def match_features(
    table: CountTable, table_feature_ids: Sequence[str], topology: Topology, policy: InputPolicy
) -> tuple[dict[str, str], list[Notice]]:
    """Give each tip label's feature. No feature takes the tip of one that has no reads."""
    tips_labelled = Counter(topology.tip_labels)
    label_of = _pair_up(table_feature_ids, tips_labelled)
    feature_of_label = {label_of[name]: name for name in table.feature_ids if name in label_of}
    missing = [name for name in table.feature_ids if name not in label_of]

    if repeated := [name for label, name in feature_of_label.items() if tips_labelled[label] > 1]:
        raise InputError(
            "Remove or rename the duplicate tips, so that each feature has one place in the tree. "
            f"There is more than one tip for {listed(repeated, 'feature')}."
        )
    if not feature_of_label:
        raise _nothing_matches(table, topology)

    notices = notice_about(
        "respelled-tips",
        "Tips were matched to features by treating underscores and spaces as the same",
        (name for label, name in feature_of_label.items() if label != name),
        "feature",
    )
    if missing:
        share = percent(table.with_features(missing).counts.sum() / table.counts.sum())
        if policy.missing_features != "drop":
            raise InputError(
                f"Use a tree with a tip for every feature, or pass {_DROP_FLAG} to go on without "
                f"the rest. The tree has no tip for {share} of the reads, in "
                f"{listed(missing, 'feature')}.{_why_missing(missing, topology)}"
            )
        what_happened = f"Features with no tip in the tree were dropped, with {share} of the reads"
        notices += notice_about("missing-features", what_happened, missing, "feature")
    return feature_of_label, notices


def _pair_up(ids: Sequence[str], labels: Iterable[str]) -> dict[str, str]:
    """Give each ID the same label, or else the only one that differs in underscores alone."""
    ids_spelled = _by_loose_spelling(ids)
    labels_spelled = _by_loose_spelling(_among(labels, ids))
    label_of = {}
    for spelling, names in ids_spelled.items():
        candidates = labels_spelled.get(spelling, [])
        if len(names) == len(candidates) == 1:
            label_of[names[0]] = candidates[0]
        else:
            label_of.update({name: name for name in names if name in candidates})
    return label_of


def _loose(name: str) -> str:
    return name.replace("_", " ")


def _by_loose_spelling(names: Iterable[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[_loose(name)].append(name)
    return groups


def _among(names: Iterable[str], labels: Iterable[str]) -> list[str]:
    spellings = set(map(_loose, labels))
    return [name for name in names if _loose(name) in spellings]


def _why_missing(missing: Sequence[str], topology: Topology) -> str:
    reasons = ""
    if inner := _among(missing, topology.inner_labels):
        reasons += f" The ID names an inner node, not a tip, for {listed(inner, 'feature')}."
    if colliding := _among(missing, topology.tip_labels):
        reasons += (
            " IDs that differ only in underscores and spaces collide, so the tip must be "
            f"spelled exactly as in the table for {listed(colliding, 'feature')}."
        )
    return reasons


def _nothing_matches(table: CountTable, topology: Topology) -> InputError:
    features, tips = table.feature_ids, topology.tip_labels
    if 2 * len(_among(table.sample_ids, tips)) >= len(table.sample_ids):
        remedy = "Swap the table's samples and features: it looks transposed, with tips as samples."
    elif are_lineages(features):
        remedy = "Make its tree with tree-from-taxonomy: the table looks collapsed by taxonomy."
    else:
        remedy = (
            "Use the tree that was built from this table's sequences, with the same IDs, or make "
            "one with tree-from-taxonomy."
        )
    return InputError(
        f"{remedy} No feature with reads is a tip of the tree. "
        f"The table has {listed(features, 'feature')}. "
        f"The tree has {listed(tips, 'named tip') if tips else 'no named tips'}."
        f"{_why_missing(features, topology)}"
    )
