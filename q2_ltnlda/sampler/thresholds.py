"""The numbers that decide the clades, K and the kinds, each with its reason.

Other constants bound only the effort: steps of a climb, splits, and samples that are looked at.
docs/benchmarks.md says on which data these were set.
"""

# -- What every fit maximises

# Reads that are added to each abundance of a sample. With more, every subcommunity seems to be in
# every sample; with fewer, a climb stops where it starts.
ABUNDANCE_PRIOR = 0.15
# Reads that are shared out over each composition of a quick fit, so that no clade is impossible.
COMPOSITION_PRIOR = 15.0
# A sample is worth at least this many reads, below which the priors would decide the result.
LEAST_EFFECTIVE_READS = 400
# With more reads a sample, the priors no longer hold a quick fit still along its ridges.
MOST_QUICK_READS = 1000.0
# A quick fit sees this many clades. Rarer ones hold too few reads to move it.
MOST_CLADES = 400

# -- Predicting a genus from the others

# Genera are hidden in this many turns, so that nearly all of a sample is left to predict from.
# All are scored at once, so there can be no more than the kernels' ROW.
TURNS = 8
# The leading genera or clades that are predicted. Rarer ones are absent from most samples.
MOST_PREDICTED = 64

# -- The clades

# A clade is one genus, a subcommunity one taxon, or a sample filled by one taxon, from this share
# of its reads. The rest allows for stray labels and stray reads.
NEARLY_ALL = 0.85
# With no taxonomy, clades under this share of the tree's tips stand for genera, most of which
# are that small.
SMALL_CLADE = 0.02
# The other genera are summed up in this many principal components: about the most subcommunities
# that a cohort supports.
COMPONENTS = 12
# Relatives count apart where the other genera predict this share of their balance in other
# subjects. Gut Bacteroides species have under 0.05, and oral Veillonella over 0.4. With less, gut
# genera are split that cost more subcommunities than they predict.
KEEPS_COMPANY = 0.25
# They must also reach this part of what is predicted of whole genera. Where that is nearly all, as
# in the paper's simulation, relatives that vary freely would pass the first test.
PART_OF_GENERA = 0.4

# -- K

# No cohort that we know of supports as many.
MOST_K = 16
# A score within this share of the best is about as good: another seed moves it as much. So too a
# score this near 0 is about as good as chance. Shuffled studies reach 0.01, and cohorts 0.15.
ABOUT_AS_WELL = 0.03
# Each subcommunity costs this much of the score, divided by the number of samples. Without it, a
# small study's flat and noisy curve has its best anywhere.
COST_OF_SUBCOMMUNITY = 0.13
# A taxon is dominant if it fills this share of the samples, of two subjects or more. One that
# fills fewer is somebody's bloom.
DOMINATED_SAMPLES = 0.02

# -- The kinds

# Halfway from chance to full agreement: the halves' abundances share more than they dispute.
REPLICATES = 0.5
# In shuffled studies cohesion is a little above 0, because shares add up to 1. A group must pass
# that null's upper end, which is the first figure in a large study and the second, in standard
# errors, in a small one.
COHERES, STANDARD_ERRORS = 0.3, 3.5
# With no taxonomy, a leader's relatives up to this share of the tips stand for its genus. With
# less, the largest genera cohere with themselves in shuffled studies.
LEADING_CLADE = 0.1
