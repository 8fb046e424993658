"""Every threshold behind a choice of K and C by replication, and behind a subcommunity's kind.

``python -m benchmarks.real.nulls`` measures the nulls, and docs/benchmarks.md gives them.
"""

# Halfway from chance to full agreement: the halves' abundances share more than they dispute.
REPLICATES = 0.5

# In shuffled studies cohesion is a little above 0, because shares add up to 1. A group must pass
# that null's upper end, which is the first figure in a large study and the second, in standard
# errors, in a small one.
COHERES, STANDARD_ERRORS = 0.3, 3.5

# Where no lineage names the leader's genus, its relatives up to this share of the tree's tips stand
# for it. With less, a species-rich genus coheres with itself in shuffled studies.
LEADING_CLADE = 0.1

# A subcommunity that is more than this share one clade has no other members to move with it.
ONE_TAXON = 0.95

# Each subcommunity must explain this share of the differences between other subjects' samples.
# Spare ones explain less, and yet can replicate.
LEAST_EXPLAINED = 0.01

# A K is as good as the best if this much more replication of each subcommunity would match it.
# With less, rare forms of a habitat are lost; with more, noise splits a few clear habitats.
K_TIE = 0.08

# A larger C must add as much support as one perfect subcommunity does.
C_TIE = 1 - REPLICATES

# A C swallows two subcommunities if more than this share of them changes hands between samples
# within its clades. Relatives that stand in for each other under the default priors trade 0.35.
SWALLOWED = 0.4
