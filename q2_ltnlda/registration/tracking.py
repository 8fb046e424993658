"""Register the action that follows subjects through time."""

from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import Float, Metadata, Plugin, Str

from ..actions.tracking import track
from ..types import LTNLDAModel
from . import examples
from .ports import Port, signature_of
from .references import LTNLDA_PAPER, OF_TESTS

_INPUTS = {
    "table": Port(
        FeatureTable[Frequency | RelativeFrequency],
        "The feature table that you analysed, or one of other samples. Do not rarefy it.",
    ),
    "model": Port(LTNLDAModel, "The model from analyze, or one of published subcommunities."),
}
_PARAMETERS = {
    "metadata": Port(Metadata, "Sample metadata."),
    "subject": Port(Str, "The column that names each sample's subject."),
    "time": Port(Str, "The column of times: numbers or dates."),
    "baseline": Port(
        Float | Str,
        "A subject's samples up to this time are their baseline, such as the last day before a "
        "treatment. If you give none, it is each subject's first sample.",
    ),
    "donor": Port(
        Str,
        "The column that names each recipient's source among the subjects: a stool donor, a "
        "mother or a starter culture. Leave it empty for the others.",
    ),
    "group": Port(Str, "A column of groups, such as the treatment, whose stability is compared."),
}


def register(plugin: Plugin) -> None:
    plugin.visualizers.register_function(
        function=track,
        name="Follow each subject through time, and a transplant from its donor",
        description=(
            "Show each subject's course, how stable it is, and what gives way to what. It tells a "
            "subcommunity that recovered from one that was refilled by other microbes, and how "
            "much of a recipient's sample is the donor's."
        ),
        **signature_of(inputs=_INPUTS, parameters=_PARAMETERS),
        citations=[LTNLDA_PAPER, *OF_TESTS],
        examples={"follow_three_mice": examples.follow_three_mice},
    )
