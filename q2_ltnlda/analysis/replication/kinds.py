"""Which kind a subcommunity is, by its replication and its cohesion."""

from ...results import GROUP, LOCAL, SINGLE

# Halfway from chance to full agreement: the halves' abundances share more than they dispute.
REPLICATES = 0.5
# In shuffled studies cohesion is a little above 0, because shares add up to 1. A group must pass
# that null's upper end, which is the first figure in a large study and the second, in standard
# errors, in a small one.
COHERES = 0.3
STANDARD_ERRORS = 3.5


def kind_of(replication: float, cohesion: float, standard_error: float) -> str:
    if replication < REPLICATES:
        return LOCAL
    return GROUP if cohesion >= max(COHERES, STANDARD_ERRORS * standard_error) else SINGLE
