"""Short ways to make a study and to look at one."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda.core.problems import InputError
from q2_ltnlda.core.settings import InputPolicy
from q2_ltnlda.data.inputs.newick import write_newick
from q2_ltnlda.data.inputs.prepare import prepare_study

GALAXY_SHOWS = 255


def frame(rows, features="ab", samples=None):
    samples = samples or [f"s{number}" for number in range(1, len(rows) + 1)]
    return pd.DataFrame(rows, index=list(samples), columns=list(features))


def table_of(features):
    """One sample, in which each feature has more reads than all that follow it in the alphabet."""
    later = {name: at for at, name in enumerate(sorted(features, reverse=True))}
    return frame([[2 ** min(later[name], 30) for name in features]], features)


def prepare(table, tree="(a,b);", **policy):
    return prepare_study(table, tree, InputPolicy(**policy))


def refusal(table, tree="(a,b);", **policy):
    with pytest.raises(InputError) as caught:
        prepare(table, tree, **policy)
    return str(caught.value)


def shape(tree):
    return write_newick(tree).replace("'", "").strip()


def notices(study):
    return {notice.code: notice.ids for notice in study.notices}


def cells(study):
    """Give the counts with the features in the order of their IDs, and not the tree's."""
    return study.counts.toarray()[:, np.argsort(study.feature_ids)].tolist()


def arrays(tree):
    return tree.leaves, tree.left.tolist(), tree.right.tolist()


def fitted_parts(study):
    """Everything that the sampler sees, down to the layout of the sparse matrix."""
    layout = [getattr(study.counts, part).tolist() for part in ("indptr", "indices", "data")]
    return layout, study.sample_ids, study.feature_ids, arrays(study.tree)
