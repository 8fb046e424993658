"""The walk over dataclass fields copes with more than today's Model."""

import json
from dataclasses import dataclass
from typing import Optional

import numpy as np
import pytest
from qiime2.plugin import ValidationError

from q2_ltnlda.core.tree import BinaryTree
from q2_ltnlda.types.records import decode, encode

from .made_up_models import assert_same


@dataclass
class Rival:
    score: float
    abundance: np.ndarray


@dataclass
class Search:
    rivals: tuple[Rival, ...]
    best: Optional[Rival]
    tree: Optional[BinaryTree]
    merges: tuple[tuple[int, ...], ...]
    reduced: bool = False


def store(record):
    attached = {}

    def attach(path, value):
        attached[path] = value
        return path

    return json.loads(json.dumps(encode(record, type(record), attach))), attached


def load(content, attached, kind):
    return decode(content, kind, lambda path, _: attached[path])


@pytest.mark.parametrize("best", [None, Rival(0.5, np.ones(2))])
def test_nested_and_absent_parts_come_back(best):
    rivals = (Rival(1.5, np.zeros(3)), Rival(-2.0, np.arange(4)))
    search = Search(rivals, best, tree=None, merges=((1, 2), ()), reduced=True)
    content, attached = store(search)
    assert content["rivals"][1] == {"score": -2.0, "abundance": "rivals/1/abundance"}
    assert_same(load(content, attached, Search), search)


def test_a_field_added_with_a_default_is_optional_in_older_files():
    content, attached = store(Search((), None, None, (), reduced=True))
    del content["reduced"]
    assert load(content, attached, Search).reduced is False


def test_only_optional_fields_may_be_null():
    with pytest.raises(ValidationError, match="score is not a number"):
        load({"score": None, "abundance": "abundance"}, {}, Rival)


def test_numpy_scalars_become_plain_numbers():
    content, _ = store(Search((Rival(np.float32(2), np.ones(1)),), None, None, ((np.int64(3),),)))
    assert (content["rivals"][0]["score"], content["merges"]) == (2.0, [[3]])


def test_a_field_that_cannot_be_stored_is_refused_not_skipped():
    @dataclass
    class Unstorable:
        scores: dict[str, float]

    with pytest.raises(TypeError, match="cannot be stored"):
        store(Unstorable({}))
