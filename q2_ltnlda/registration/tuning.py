"""Register the action that chooses K and C."""

from qiime2.plugin import Categorical, Int, List, MetadataColumn, Numeric, Plugin, Range

from ..actions.tuning import choose_k_c, collate_partitions, score_partition
from ..sampler.tuning.grid import DEFAULT_K_VALUES
from ..types import LTNLDATuning, LTNLDATuningPartition
from . import examples, parameters
from .fit import PHYLOGENY, TABLE
from .ports import Port, signature_of
from .references import LDA_PAPER, LTNLDA_PAPER, POLYA_GAMMA_PAPER

GRID = {
    "k_values": Port(
        List[parameters.AT_LEAST_ONE],
        "The numbers of subcommunities (K) to try. If you give none, those from "
        f"{min(DEFAULT_K_VALUES)} to {max(DEFAULT_K_VALUES)} are tried.",
    ),
    "c_values": Port(
        List[parameters.AT_LEAST_ONE],
        "The values of C to try: in a clade of fewer than C features, relatives may stand in for "
        "each other. If you give none, they are chosen from the sizes of your tree's clades.",
    ),
    "folds": Port(
        Int % Range(2, None),
        "How many parts to divide the samples into. Each part in turn is held out, and scored by "
        "models fitted to the rest. More folds take longer.",
    ),
    "groups": Port(
        MetadataColumn[Categorical | Numeric],
        "A column, such as the subject or cage, whose samples are to be held out together. Use it "
        "with repeated measures, where a subject's other samples would make a held-out one too "
        "easy to predict. Every sample needs a value, and there must be a group for each fold.",
    ),
}
TUNING = Port(
    LTNLDATuning,
    "The held-out perplexity of every fit, and the recommended K and C with the reason. To see "
    "the table, use it as metadata or export it.",
)
NUM_PARTITIONS = {
    "num_partitions": Port(
        parameters.AT_LEAST_ONE,
        "How many separate jobs to divide the cross-validation's fits into. It changes how the "
        "work can be spread and resumed, never the result.",
    )
}
_PARAMETERS = {
    **GRID,
    **parameters.INPUT_POLICY,
    **parameters.SINGLE_RUN,
    **parameters.STARTS,
    **parameters.PRIORS,
    **parameters.RANDOM_SEED,
    **parameters.N_THREADS,
}


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=choose_k_c,
        name="Choose K and C by cross-validation",
        description=(
            "Fit LTN-LDA with each number of subcommunities (K) and clade size (C), and score how "
            "well each fit predicts samples that were held out. Plain LDA is scored on the same "
            "reads, which shows whether the phylogeny helps. One K and C are recommended for "
            "fit-ltnlda, and printed with the reason. This takes many fits: on the command line, "
            "add --verbose to see the time left."
        ),
        **signature_of(
            inputs={"table": TABLE, "phylogeny": PHYLOGENY},
            parameters=_PARAMETERS,
            outputs={"tuning": TUNING},
        ),
        citations=[LTNLDA_PAPER, LDA_PAPER, POLYA_GAMMA_PAPER],
        examples={"cross_validate_by_subject": examples.cross_validate_by_subject},
    )
    plugin.methods.register_function(
        function=score_partition,
        name="Do one part of a cross-validation",
        description=(
            "Do a share of the fits of choose-k-c. The analyze pipeline calls this; you need it "
            "only to spread the work yourself, as in a job array."
        ),
        **signature_of(
            inputs={"table": TABLE, "phylogeny": PHYLOGENY},
            parameters={
                "partition": Port(parameters.AT_LEAST_ONE, "Which part to do, counted from 1."),
                **NUM_PARTITIONS,
                **_PARAMETERS,
                "random_seed": _PARAMETERS["random_seed"]._replace(
                    help="The seed, which must be the same for all the parts."
                ),
            },
            outputs={"scores": Port(LTNLDATuningPartition, "The scores of this part's fits.")},
        ),
        citations=[LTNLDA_PAPER],
        examples={"score_the_first_half": examples.score_the_first_half},
    )
    plugin.methods.register_function(
        function=collate_partitions,
        name="Join the parts of a cross-validation",
        description="Join the results of score-partition into the result of choose-k-c.",
        **signature_of(
            inputs={
                "partitions": Port(List[LTNLDATuningPartition], "All the parts, in any order.")
            },
            parameters={},
            outputs={"tuning": TUNING},
        ),
        citations=[LTNLDA_PAPER],
        examples={"join_two_halves": examples.join_two_halves},
    )
