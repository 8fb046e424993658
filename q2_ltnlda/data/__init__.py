"""From users' files to a checked study."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from .inputs.batches import is_named_like_batches, labels_of, read_batches
    from .inputs.dates import read_dates
    from .inputs.digests import feature_digests, sample_digests
    from .inputs.metadata import (
        DATES,
        GROUPS,
        NUMBERS,
        Column,
        as_groups,
        as_subjects,
        as_text,
        frame_of,
        in_words,
        read_column,
        read_nuisance,
        spelled,
        without_stray_words,
    )
    from .inputs.nesting import refuse_nested_ranks
    from .inputs.newick import write_newick
    from .inputs.phylogeny import random_tree, read_tree, require_named_tips
    from .inputs.prepare import prepare_study
    from .inputs.proportions import ASSUMED_DEPTH, about_assumed_depth, are_proportions, as_parts
    from .inputs.quantities import in_order, naturally, read_amounts
    from .inputs.ranges import require_in_range, require_runnable, settle_c
    from .inputs.study import Study
    from .inputs.subjects import (
        LEAST_SUBJECTS,
        LEAST_SUBJECTS_TO_HALVE,
        about_halving,
        about_ungrouped,
        about_unknown_subjects,
        guess_subjects,
        is_named_like_subjects,
        numbered,
        read_subjects,
        subject_numbers,
        units_to_divide,
    )
    from .inputs.table import (
        CORRECTED_FOR,
        CountTable,
        about_losses,
        about_shallow,
        drop_empty_features,
        drop_empty_samples,
        move_columns,
    )
    from .inputs.table_sources import read_table
    from .inputs.topology import as_it_stands
    from .inputs.tree_sources import read_topology
    from .inputs.twins import about_repeated_measures
    from .inputs.unclassified import UNCLASSIFIED, unclassified_ids, without_unclassified
    from .inputs.values import counts_or_parts, require_amounts, whole_counts
    from .inputs.weighing import (
        apportion,
        as_shares,
        is_limited,
        mean_shares,
        of_cells,
        reads_by_sample,
        weigh,
        with_fewer_cells,
        without_traces,
    )
    from .inputs.wording import counted, listed, notice_about, percent
    from .profiles.compositions import read_composition_file, what_was_read
    from .profiles.reading import Profiles, read_profile_file
    from .taxonomy.common_rank import Named, common_rank, cut_to_rank
    from .taxonomy.lineages import (
        FAMILY,
        GENUS,
        RANKS,
        SPECIES,
        Lineage,
        are_lineages,
        are_taxa,
        clade_path,
        finest_name,
        is_understood,
        read_lineage,
    )
    from .taxonomy.names import (
        LEADING_MEMBERS,
        SubcommunityName,
        distinctiveness,
        elsewhere,
        name_subcommunities,
        named_features,
        subcommunity_names,
        taxa_of,
        taxonomy_of,
    )
    from .taxonomy.reagents import is_found_in_reagents
    from .taxonomy.relatives import (
        COARSER,
        RELATIVES,
        RENAMED,
        SAME,
        UNSEEN,
        WITHIN,
        Match,
        Relatives,
    )
    from .taxonomy.taxa import Grouping, Taxa
    from .taxonomy.tree import newick_of
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
