"""Register the action that corrects batches."""

from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import Categorical, MetadataColumn, Numeric, Plugin, TypeMatch

from ..actions.batches import correct_batches
from . import examples
from .ports import Port, signature_of
from .references import LTNLDA_PAPER

_KIND = TypeMatch([Frequency, RelativeFrequency])
_TABLE = Port(FeatureTable[_KIND], "Read counts or proportions, of ASVs, OTUs or taxa.")
_PARAMETERS = {
    "batches": Port(
        MetadataColumn[Categorical | Numeric],
        "The column that names each sample's run, kit, laboratory or cohort. A sample with no "
        "value, or alone in its batch, is left as it is.",
    ),
    "keep": Port(
        MetadataColumn[Categorical | Numeric],
        "A column of categories whose differences are real, such as the body site or the "
        "treatment. Give it if some batches have more of one category than others do. Batches are "
        "then compared only within each category.",
    ),
}
_CORRECTED = Port(
    FeatureTable[_KIND],
    "The table without the bias, for any action that takes a table. Each sample keeps its total, "
    "and a taxon that was absent stays absent.",
)


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=correct_batches,
        name="Divide out the bias of runs, kits or cohorts",
        description=(
            "A kit or a primer set finds some taxa more easily than others. This compares like "
            "samples of different batches, and divides each taxon by its batch's bias. Where the "
            "data show no bias, it changes little. Use it before analyze, if the batches hold the "
            "same kinds of sample. Any real difference between the batches is lost too, unless "
            "keep names it: if the cases are one run and the controls another, most of their "
            "difference is removed."
        ),
        **signature_of(
            inputs={"table": _TABLE},
            parameters=_PARAMETERS,
            outputs={"corrected_table": _CORRECTED},
        ),
        citations=[LTNLDA_PAPER],
        examples={"correct_two_runs": examples.correct_two_runs},
    )
