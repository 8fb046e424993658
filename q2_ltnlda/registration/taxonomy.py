"""Register the action that makes a tree from lineages."""

from q2_types.feature_data import FeatureData, Taxonomy
from q2_types.tree import Phylogeny, Rooted
from qiime2.plugin import Plugin

from ..actions.taxonomy import tree_from_taxonomy
from . import examples
from .fit import TABLE
from .ports import Port, signature_of
from .references import LTNLDA_PAPER

_INPUTS = {
    "taxonomy": Port(FeatureData[Taxonomy], "The lineage of each feature."),
    "table": TABLE._replace(
        help="A table, whose features become the tips. If you give no taxonomy, its feature IDs "
        "must be lineages, as taxa collapse and MetaPhlAn write them, of one rank."
    ),
}
_TREE = Port(
    Phylogeny[Rooted],
    "Each feature hangs from its finest named clade, and unassigned ones from the root. Branch "
    "lengths count ranks, and do not measure evolution.",
)


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=tree_from_taxonomy,
        name="Make a tree from the taxonomy",
        description=(
            "Make the tree that analyze needs when there is no reliable phylogeny: for shotgun "
            "profiles, ITS, or a table collapsed to genera. Give a taxonomy, a table of lineages, "
            "or both."
        ),
        **signature_of(inputs=_INPUTS, parameters={}, outputs={"tree": _TREE}),
        citations=[LTNLDA_PAPER],
        examples={"make_a_tree": examples.make_a_tree},
    )
