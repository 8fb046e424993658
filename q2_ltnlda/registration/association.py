"""Register the actions that test subcommunities and their members against the metadata."""

from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import List, Metadata, Plugin, Str

from ..actions.association import associate, associate_measurements, associate_members
from ..types import LTNLDAModel
from . import examples
from .ports import Port, signature_of
from .references import LTNLDA_PAPER, OF_MEMBERS, OF_TESTS
from .reports import TAXONOMY

_INPUTS = {
    "abundance": Port(
        FeatureTable[RelativeFrequency], "The abundance table of analyze, a fit or predict."
    ),
    "model": Port(
        LTNLDAModel,
        "The model behind it, to give the subcommunities the summary's names and kinds.",
    ),
    **TAXONOMY,
}
_MEMBERS_INPUTS = {
    "table": Port(
        FeatureTable[Frequency | RelativeFrequency],
        "The feature table that you analysed, or one of other samples. Do not rarefy it.",
    ),
    "model": Port(LTNLDAModel, "The model from analyze, or one of published subcommunities."),
    **TAXONOMY,
}
_PARAMETERS = {
    "metadata": Port(
        Metadata, "Sample metadata. Samples that lack a value are left out, and named."
    ),
    "covariates": Port(
        List[Str],
        "The metadata columns to test, each adjusted for the others: groups, numbers or dates. "
        "'group*time', in quotes, gives both columns and asks whether the groups "
        "change differently.",
    ),
    "subject": Port(
        Str,
        "The column that names each sample's subject, or its cage, litter or household if those "
        "were treated as a whole. Without it, chance differences between them look like findings.",
    ),
    "reference_levels": Port(
        List[Str],
        "The level that a column's others are compared with, written column::value. If you give "
        "none, it is a level such as 'control' or 'pre', or else the first in order. A column of "
        "numbers that is given one is tested as groups.",
    ),
    "adjust_for": Port(
        List[Str],
        "Metadata columns to allow for without testing them, such as the cohort, the batch or age.",
    ),
    "curves": Port(
        List[Str],
        "Columns of numbers whose effect may rise and fall, such as pH or time. Each is fitted as "
        "a smooth curve. Name it in covariates or adjust-for too.",
    ),
}
_MEASUREMENTS_PARAMETERS = {
    "measurements": Port(
        Metadata,
        "A column of numbers for each metabolite, pathway or other measurement, and a row for each "
        "sample. A feature table serves too: give its relative frequencies.",
    ),
    "metadata": Port(Metadata, "Sample metadata, with the columns of subject and adjust-for."),
    "subject": _PARAMETERS["subject"],
    "adjust_for": _PARAMETERS["adjust_for"],
}


def register(plugin: Plugin) -> None:
    plugin.visualizers.register_function(
        function=associate,
        name="Test which subcommunities go with a treatment, a disease or time",
        description=(
            "Test how each subcommunity's share of a sample differs between categories, or "
            "changes with a number such as age. It allows for repeated samples, cohorts and "
            "batches, and warns of designs that would mislead."
        ),
        **signature_of(inputs=_INPUTS, parameters=_PARAMETERS),
        citations=[LTNLDA_PAPER, *OF_TESTS],
        examples={"follow_a_change_over_time": examples.follow_a_change_over_time},
    )
    plugin.visualizers.register_function(
        function=associate_members,
        name="Test which microbes fill a subcommunity, and in whom",
        description=(
            "Find the taxa that go with a treatment, a disease or time, beyond what the sizes of "
            "the subcommunities explain. It tells a whole subcommunity that moves from one member "
            "that does, and notices where one relative takes another's place."
        ),
        **signature_of(inputs=_MEMBERS_INPUTS, parameters=_PARAMETERS),
        citations=[LTNLDA_PAPER, *OF_MEMBERS],
        examples={"find_members_that_change": examples.find_members_that_change},
    )
    plugin.visualizers.register_function(
        function=associate_measurements,
        name="Find the metabolites or other measurements that go with each subcommunity",
        description=(
            "Screen hundreds of numbers, such as metabolites, pathways, cytokines or soil "
            "chemistry. Each is tested by itself, by ranks, allowing for repeated samples and "
            "cohorts. Values may be missing, negative, or tied at a limit of detection."
        ),
        **signature_of(
            inputs={name: _INPUTS[name] for name in ("abundance", "model")},
            parameters=_MEASUREMENTS_PARAMETERS,
        ),
        citations=[LTNLDA_PAPER, *OF_TESTS],
        examples={"screen_two_acids": examples.screen_two_acids},
    )
