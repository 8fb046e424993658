"""Register the pipeline."""

from qiime2.plugin import Plugin, Visualization

from ..actions.analysis import analyze
from . import examples, parameters
from .fit import OUTPUTS, PHYLOGENY, TABLE
from .ports import Port, signature_of
from .references import LDA_PAPER, LTNLDA_PAPER, OF_SUMMARY, POLYA_GAMMA_PAPER, RHAT_PAPER
from .reports import METADATA, TAXONOMY
from .tuning import CHOOSING, GRID, NUM_PARTITIONS, TUNING

_BOTH_STAGES = " The default suits most studies."
_SCHEDULE = {
    **{
        name: port._replace(help=port.help + _BOTH_STAGES)
        for name, port in {**parameters.SINGLE_RUN, **parameters.STARTS}.items()
    },
    "chains": parameters.SCHEDULE["chains"],
}
_TAXONOMY = TAXONOMY["taxonomy"]._replace(
    help="The features' taxonomy. Give it if you have one: it says which features are of one "
    "genus, and names them in the report. Without it, small clades stand for genera."
)
_SEED = parameters.RANDOM_SEED["random_seed"]._replace(
    help="The same seed, input and settings give the same result. If you give none, one is taken "
    "from the table and printed."
)


def register(plugin: Plugin) -> None:
    plugin.pipelines.register_function(
        function=analyze,
        name="Find the subcommunities in a study, and summarize them",
        description=(
            "Start here. Find the subcommunities in your samples: sets of microbes that rise and "
            "fall together. This chooses how many there are, checks whether other subjects would "
            "give the same ones, and makes a summary. If subjects were sampled more than once, "
            "give their column as groups. On the command line, add --verbose to see the time "
            "left."
        ),
        **signature_of(
            inputs={"table": TABLE, "phylogeny": PHYLOGENY, "taxonomy": _TAXONOMY},
            parameters={
                **METADATA,
                **GRID,
                **NUM_PARTITIONS,
                **parameters.INPUT_POLICY,
                **_SCHEDULE,
                **parameters.PRIORS,
                "random_seed": _SEED,
                **parameters.N_THREADS,
                **CHOOSING,
                **parameters.BATCHES,
            },
            outputs={
                **OUTPUTS,
                "tuning": TUNING,
                "tuning_plot": Port(Visualization, "How the number of subcommunities was chosen."),
                "summary": Port(Visualization, "The summary. Open this first."),
            },
        ),
        citations=[LTNLDA_PAPER, LDA_PAPER, POLYA_GAMMA_PAPER, RHAT_PAPER, *OF_SUMMARY],
        examples={"analyze_a_study": examples.analyze_a_study},
    )
