"""What the plugin offers: its names, defaults, help and examples."""

import re
import subprocess
import sys
from dataclasses import asdict, is_dataclass
from inspect import signature

import pytest
from qiime2.plugins import ArtifactAPIUsage
from qiime2.sdk.usage import ExecutionUsage

from q2_ltnlda import sampler
from q2_ltnlda.plugin_setup import plugin

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")

each_action = pytest.mark.parametrize("action", plugin.actions.values(), ids=list(plugin.actions))
EXAMPLES = {name: run for a in plugin.actions.values() for name, run in a.examples.items()}
# Emphasis, literals, substitutions, escapes, references, blocks, and the start of a list.
# A star inside a word is none of them.
RST_MARKUP = re.compile(r"\B\*|\*\B|[`|\\\n]|_\b|::(?!\w)|^(\W|\w[.)] )")


def help_texts(action):
    ports = [*action.signature.signature_order.values(), *action.signature.outputs.values()]
    return [action.name, action.description, *(s.description for s in ports if s.has_description())]


def test_the_names_that_scripts_depend_on():
    offered = {
        name: (list(action.signature.inputs), list(action.signature.outputs))
        for name, action in plugin.actions.items()
    }
    assert offered == {
        "fit_ltnlda": (["table", "phylogeny"], ["abundance", "composition", "model"]),
        "fit_lda": (["table"], ["abundance", "composition", "model"]),
        "choose_k_c": (["table", "phylogeny"], ["tuning"]),
        "perplexity": (["table", "model"], ["perplexity"]),
        "predict": (["table", "model"], ["abundance"]),
        "sample_compositions": (["model"], ["compositions"]),
        "coarsen": (["model"], ["abundance", "composition", "coarse_model"]),
        "summarize": (["model", "taxonomy", "perplexity"], ["visualization"]),
        "plot_tuning": (["tuning"], ["visualization"]),
        "compare": (["models", "taxonomy"], ["visualization"]),
        "score_partition": (["table", "phylogeny"], ["scores"]),
        "collate_partitions": (["partitions"], ["tuning"]),
        "analyze": (
            ["table", "phylogeny", "taxonomy"],
            ["abundance", "composition", "model", "tuning", "tuning_plot", "summary"],
        ),
        "associate_members": (["table", "model", "taxonomy"], ["visualization"]),
        "associate": (["abundance", "model", "taxonomy"], ["visualization"]),
        "tree_from_taxonomy": (["taxonomy", "table"], ["tree"]),
        "correct_batches": (["table"], ["corrected_table"]),
        "assign_reads": (["table", "model", "taxonomy"], ["counts", "labels"]),
        "model_from_compositions": (["compositions", "phylogeny"], ["model"]),
        "minor_abundance": (["table", "model"], ["abundance"]),
        "associate_measurements": (["abundance", "model"], ["visualization"]),
        "track": (["table", "model"], ["visualization"]),
        "sample_fit": (["table", "model"], ["fit"]),
        "simulate": (["phylogeny"], ["table", "tree", "abundance", "composition"]),
    }


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("fit_ltnlda", set()),
        ("fit_lda", {"missing_features"}),
        ("choose_k_c", {"chains"}),
        ("perplexity", {"missing_features", "unclassified_features", "chains", "starts"}),
        ("predict", {"missing_features", "unclassified_features", "chains", "starts"}),
        ("simulate", set()),
    ],
)
def test_defaults_are_the_samplers_and_only_k_is_required(name, left_out):
    expected = {p.name: p.default for p in signature(getattr(sampler, name)).parameters.values()}
    groups = [asdict(default) for default in expected.values() if is_dataclass(default)]
    settings = {key: value for group in groups for key, value in group.items()}
    if "priors" in expected and expected["priors"] is None:  # two follow the limit on reads
        settings.update(asdict(sampler.Priors()), alpha=None, mean_variance=None)
    expected.update(settings)
    parameters = dict(plugin.actions[name].signature.parameters)
    if "k" in expected:
        assert not parameters.pop("k").has_default()
    assert settings.keys() - parameters.keys() == left_out
    assert {key: spec.default for key, spec in parameters.items()} == {
        key: expected[key] for key in parameters
    }


@each_action
def test_an_action_has_an_example_and_cites_the_paper(action):
    assert action.examples
    assert "10.1111/biom.13772" in [citation.fields.get("doi") for citation in action.citations]


@each_action
def test_help_is_plain_text_when_read_as_restructuredtext(action):
    for text in help_texts(action):
        assert not RST_MARKUP.search(text)


@pytest.mark.usefixtures("actions")  # examples need the plugins loaded
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs(name):
    EXAMPLES[name](ExecutionUsage())


@pytest.mark.usefixtures("actions")
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_renders_as_python(name):
    use = ArtifactAPIUsage()
    EXAMPLES[name](use)
    compile(use.render(), name, "exec")
    assert "ltnlda_actions." in use.render()


def test_loading_the_plugin_does_not_import_the_compiler():
    # Newer scikit-bio imports numba when it can. Making that fail shows whether we need it too.
    script = "import sys; sys.modules.update(numba=None, polyagamma=None, plotly=None)\n"
    script += "import q2_ltnlda.plugin_setup"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
