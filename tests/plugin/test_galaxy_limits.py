"""What Galaxy needs of the plugin, checked without q2galaxy."""

import os

import pytest
from qiime2.plugin import Float, Int, List, Range, Str
from qiime2.sdk.util import interrogate_collection_type

from q2_ltnlda.api import fit, held_out, tuning
from q2_ltnlda.core.jobs import count_threads
from q2_ltnlda.plugin_setup import plugin
from q2_ltnlda.registration import example_data

OPEN_BOUND = 1e-6  # what q2galaxy puts in place of an open bound at 0


def fault(qiime_type, default=None):
    """Say why q2galaxy could not make a true field of a parameter."""
    if interrogate_collection_type(qiime_type).style in ("monomorphic", "complex"):
        return "a union of lists does not render"
    if isinstance(default, list):
        return "a list is not prefilled"
    if isinstance(default, float) and default < OPEN_BOUND:
        return "the default is below the form's bound"
    return None


@pytest.mark.parametrize("action", plugin.actions.values(), ids=list(plugin.actions))
def test_every_parameter_can_be_a_field(action):
    for name, spec in action.signature.parameters.items():
        assert fault(spec.qiime_type, spec.default) is None, name
    if threads := action.signature.parameters.get("n_threads"):
        assert threads.default == 1, "the form leaves it out, and only 1 means the job's cores"


def test_the_known_limits_are_noticed():
    assert fault(List[Int] | List[Str])
    assert fault(List[Int], [2, 3])
    assert fault(Float % Range(0, None, inclusive_start=False), 1e-9)


def test_the_parts_of_a_format_have_names_that_the_import_tool_can_split():
    parts = [
        part for each in plugin.formats.values() for part in getattr(each.format, "_fields", ())
    ]
    assert parts
    assert not [part for part in parts if "_" in part]


class Counted(Exception):
    pass


@pytest.mark.parametrize(("slots", "expected"), [(None, 1), ("1", 1), ("6", 6)])
@pytest.mark.parametrize("name", ["fit_ltnlda", "fit_lda", "choose_k_c", "perplexity", "predict"])
def test_a_job_uses_the_cores_that_it_is_granted(actions, name, slots, expected, monkeypatch):
    def stop_at_the_count(n_threads):
        raise Counted(count_threads(n_threads))

    given = {"table": example_data.table, "phylogeny": example_data.phylogeny, "k": lambda: 2}
    given["model"] = example_data.model
    wanted = actions[name].signature.signature_order
    arguments = {key: make() for key, make in given.items() if key in wanted}
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for variable in ("SLURM_CPUS_PER_TASK", "GALAXY_SLOTS"):
        monkeypatch.delenv(variable, raising=False)
    if slots:
        monkeypatch.setenv("GALAXY_SLOTS", slots)
    for module in (fit, held_out, tuning):
        monkeypatch.setattr(module, "count_threads", stop_at_the_count)
    with pytest.raises(Counted, match=f"^{expected}$"):
        actions[name](**arguments)
