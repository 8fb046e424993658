"""Register the pipeline."""

from qiime2.plugin import Plugin, Visualization

from ..actions.analysis import analyze
from . import examples, parameters
from .fit import OUTPUTS, PHYLOGENY, TABLE
from .ports import Port, signature_of
from .references import LDA_PAPER, LTNLDA_PAPER, POLYA_GAMMA_PAPER, RHAT_PAPER
from .reports import METADATA, TAXONOMY
from .tuning import CHOOSING, GRID, NUM_PARTITIONS, TUNING

_BOTH_STAGES = (
    " It applies to the final fit, and where it can to the choice of K and C. If you give none, "
    "each has its own default."
)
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
    "from the table's counts, so that an interrupted run can resume, and stored with the result."
)


def register(plugin: Plugin) -> None:
    plugin.pipelines.register_function(
        function=analyze,
        name="Choose K and C, fit the model and make both reports",
        description=(
            "Start here. Go from a table and a tree to a finished analysis: learn which relatives "
            "stand in for each other, choose the number of subcommunities by what predicts other "
            "subjects, fit LTN-LDA, and say which subcommunities are groups of microbes that rise "
            "and fall together. The result is the one to report. If subjects "
            "were sampled more than once, give groups. On the command line, add --verbose to see "
            "the time left. The choice is divided into partitions, which QIIME 2 from 2024 on can "
            "spread over a cluster, and does not repeat when an interrupted run is resumed."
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
                "tuning_plot": Port(Visualization, "How K and C were chosen."),
                "summary": Port(Visualization, "The report on the fitted model."),
            },
        ),
        citations=[LTNLDA_PAPER, LDA_PAPER, POLYA_GAMMA_PAPER, RHAT_PAPER],
        examples={"analyze_a_study": examples.analyze_a_study},
    )
