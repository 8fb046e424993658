"""Register the action that chooses K and C."""

from qiime2.plugin import Choices, Int, List, Plugin, Range, Str

from ..actions.tuning import choose_k_c, collate_partitions, score_partition
from ..analysis import DEFAULT_K_VALUES, MOST_K
from ..core import CRITERIA
from ..types import LTNLDATuning, LTNLDATuningPartition
from . import examples, parameters
from .fit import PHYLOGENY, TABLE
from .ports import Port, signature_of
from .references import LDA_PAPER, LTNLDA_PAPER, POLYA_GAMMA_PAPER

GRID = {
    "k_values": Port(
        List[parameters.AT_LEAST_ONE],
        "The numbers of subcommunities (K) to try. If you give none, those from "
        f"{min(DEFAULT_K_VALUES)} to {MOST_K} are tried, and more in a study of very many "
        f"habitats. With the criterion perplexity, they end at {max(DEFAULT_K_VALUES)}.",
    ),
    "c_values": Port(
        List[Int % Range(0, None)],
        "Sizes of clade (C) to try, within which relatives may stand in for each other. If you "
        "give none, the data decide genus by genus.",
    ),
    "folds": Port(
        Int % Range(2, None),
        "Into how many parts the samples are divided, to score each by a fit to the rest. It "
        "matters only with the criterion perplexity.",
    ),
    **parameters.GROUPS,
}
CHOOSING = {
    **parameters.EFFECTIVE_READS,
    "criterion": Port(
        Str % Choices(*CRITERIA),
        "The rule 'auto' takes as many subcommunities as help to predict other subjects, but no "
        "more than replicate; 'replication' means the same. 'prediction' does not ask that they "
        "replicate, so it may give a finer description with more local ones. 'perplexity' is the "
        "paper's rule, which predicts single reads and tends to take too many.",
    ),
}
TUNING = Port(
    LTNLDATuning,
    "The recommended number of subcommunities, with the reason and every score. To see it, "
    "use plot-tuning.",
)
NUM_PARTITIONS = {
    "num_partitions": Port(
        parameters.AT_LEAST_ONE,
        "Into how many jobs the choice of the number of subcommunities is divided, for a cluster. "
        "It never changes the result.",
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
    **CHOOSING,
    **parameters.LINEAGES,
}


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=choose_k_c,
        name="Choose K and C",
        description=(
            "Choose the number of subcommunities (K). Each number is fitted to half of the "
            "subjects, and scored by how well it predicts the other half, and whether that half "
            "gives the same. The action analyze does this for you."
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
        name="Do one part of choosing K and C",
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
        name="Join the parts of choosing K and C",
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
