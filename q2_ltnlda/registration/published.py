"""Register the actions for published subcommunities, and for samples that a model misses."""

from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from q2_types.sample_data import SampleData
from q2_types.tree import Phylogeny, Rooted
from qiime2.plugin import Plugin

from ..actions.published import model_from_compositions, sample_fit
from ..types import LTNLDAModel, SampleFit
from . import examples
from .ports import Port, signature_of
from .references import LTNLDA_PAPER

_COMPOSITIONS = {
    "compositions": Port(
        FeatureTable[Frequency | RelativeFrequency],
        "The published table, imported with --input-format CompositionsFormat. Its features "
        "should be named by taxon.",
    ),
    "phylogeny": Port(
        Phylogeny[Rooted],
        "A tree of those features, if close relatives are to stand in for each other.",
    ),
}
_SAMPLES = {
    "table": Port(
        FeatureTable[Frequency | RelativeFrequency],
        "Read counts or proportions. Taxa are matched as in predict.",
    ),
    "model": Port(LTNLDAModel, "Any model: fitted, coarsened or made from compositions."),
}
_FIT = Port(
    SampleData[SampleFit],
    "For each sample: the share that the subcommunities explain, the share in features that the "
    "model has never seen, and a verdict of typical or atypical. It can be used as sample "
    "metadata, to colour a plot or filter a table.",
)


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=model_from_compositions,
        name="Make a model of published subcommunities",
        description=(
            "Turn a table of compositions, such as the enterosignatures, the vaginal state types "
            "or a colleague's topics, into a model that predict, compare, sample-fit, assign-reads "
            "and associate take. The subcommunities keep their names. Use it for a study that is "
            "too small to learn its own."
        ),
        **signature_of(
            inputs=_COMPOSITIONS,
            parameters={},
            outputs={"model": Port(LTNLDAModel, "A model with no samples of its own.")},
        ),
        citations=[LTNLDA_PAPER],
        examples={"use_published_subcommunities": examples.use_published_subcommunities},
    )
    plugin.methods.register_function(
        function=sample_fit,
        name="Flag the samples that a model does not describe",
        description=(
            "Say how much of each sample a model explains, and whether that is typical. For an "
            "atypical sample it names the taxa that the model lacks, or expects less of. Add "
            "--verbose to see them all."
        ),
        **signature_of(inputs=_SAMPLES, parameters={}, outputs={"fit": _FIT}),
        citations=[LTNLDA_PAPER],
        examples={"flag_new_samples": examples.flag_new_samples},
    )
