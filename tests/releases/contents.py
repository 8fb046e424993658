"""Everything that an artifact holds, as plain values by path."""

import hashlib
from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd

from q2_ltnlda.plugin_setup import plugin

_VIEW_OF_TYPE = {
    "LTNLDAModel": "Model",
    "SampleData[Perplexity]": "Perplexity",
    "SampleData[SampleFit]": "SampleFit",
    "LTNLDATuning": "Tuning",
    "LTNLDATuningPartition": "TuningPartition",
}


def _flatten(value, path):
    if is_dataclass(value):
        for field in fields(value):
            yield from _flatten(getattr(value, field.name), f"{path}/{field.name}")
    elif isinstance(value, pd.DataFrame):
        for name, column in value.reset_index().items():
            yield f"{path}/{name}", " ".join(map(repr, column.tolist()))
    elif isinstance(value, np.ndarray):
        digest = hashlib.sha256(np.ascontiguousarray(value, "<f8").tobytes()).hexdigest()
        yield path, f"{value.shape} {digest[:16]}"
    elif isinstance(value, tuple) and any(map(is_dataclass, value)):
        yield f"{path}/length", len(value)
        for place, item in enumerate(value):
            yield from _flatten(item, f"{path}/{place}")
    else:
        yield path, repr(value)


def view_of(artifact):
    # By name, since a class may live in another module in another release.
    views = {record.view.__name__: record.view for record in plugin.views.values()}
    return artifact.view(views[_VIEW_OF_TYPE[str(artifact.type)]])


def contents(value):
    return dict(_flatten(value, ""))
