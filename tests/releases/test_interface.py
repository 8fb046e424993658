"""A program that was written against any release keeps working."""

import json
from copy import deepcopy
from pathlib import Path

import pytest

from .interface import breaks, describe

RECORDS = sorted(Path(__file__).parent.glob("*/interface.json"))
FIT, OPTIONAL = "action fit_ltnlda", {"name": "extra", "required": False, "positional": True}


def test_the_first_release_is_recorded():
    assert "016c3c9" in [record.parent.name for record in RECORDS]


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.parent.name)
def test_nothing_released_is_broken(record):
    assert breaks(json.loads(record.read_text()), describe()) == []


@pytest.mark.parametrize(
    ("change", "report"),
    [
        (lambda it: it[FIT]["outputs"].append(["extra", "LTNLDAModel"]), "outputs changed"),
        (lambda it: it[FIT]["inputs"].append("extra"), "inputs changed"),
        (lambda it: it[FIT]["arguments"].insert(-1, OPTIONAL), "changed position"),
        (lambda it: it[FIT]["arguments"][2].update(type="Int % Range(2, None)"), "k accepts less"),
        (lambda it: it["Priors"]["arguments"][0].update(required=True), "alpha became required"),
        (
            lambda it: it["Model"]["arguments"].append({**OPTIONAL, "required": True}),
            "and required",
        ),
        (lambda it: it["Model"]["attributes"].remove("abundance"), "abundance is gone"),
        (lambda it: it["sampler.predict"]["arguments"].pop(), "is gone"),
        (lambda it: it.pop("sampler.simulate"), "it is gone"),
    ],
)
def test_a_break_is_caught(change, report):
    changed = deepcopy(describe())
    change(changed)
    (found,) = breaks(describe(), changed)
    assert report in found


def test_an_optional_parameter_at_the_end_is_no_break():
    changed = deepcopy(describe())
    changed[FIT]["arguments"].append(OPTIONAL)
    assert breaks(describe(), changed) == []
