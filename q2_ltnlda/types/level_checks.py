"""What must hold of a model's standing, nesting and parts, once their shapes are right."""

import numpy as np

from ..results import SHARED_PARAMETERS, STANDINGS, Model, ReplicationRecord
from .problems import damaged


def _check_kinds(record: ReplicationRecord, path: str) -> None:
    expected = 0 if record.cohesion is None else len(record.cohesion)
    if len(record.kinds) != expected or not set(record.kinds) <= set(STANDINGS):
        raise damaged(f"{path}/kinds is not one of {', '.join(STANDINGS)} for each cohesion")


def _check_mergers(mergers: np.ndarray) -> None:
    k = len(mergers) + 1
    joins_each_once = sorted(mergers.ravel().tolist()) == list(range(2 * k - 2))
    is_in_order = (mergers < k + np.arange(k - 1)[:, None]).all()
    if mergers.dtype.kind not in "iu" or not joins_each_once or not is_in_order:
        raise damaged("nesting/mergers does not join each branch once, after it was made")


def check_levels(model: Model) -> None:
    own, nesting, parts = model.replication, model.nesting, model.parts
    if own is not None:
        _check_kinds(own, "replication")
    if nesting is not None:
        _check_mergers(nesting.mergers)
        if (merged := nesting.replication) is not None:
            _check_kinds(merged, "nesting/replication")
        if bool(own and own.kinds) != bool(merged and merged.kinds):
            raise damaged("only some of its levels have a standing")
    if parts is not None:
        subcommunities = set(range(len(model.subcommunity_ids)))
        if parts.member_of.dtype.kind not in "iu" or set(parts.member_of) != subcommunities:
            raise damaged("parts/member_of does not give each subcommunity its parts")
        for name in SHARED_PARAMETERS:
            if (getattr(parts, name) is None) != (
                getattr(model.tree_parameters, name, None) is None
            ):
                raise damaged(f"only one of parts and tree_parameters has {name}")
