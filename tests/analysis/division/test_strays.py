"""No clade of the lower tree holds two genera, and a genus is not cut up to achieve that."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda import InputPolicy, fit_ltnlda, predict
from q2_ltnlda.api.preparing import prepare
from q2_ltnlda.core.tree import LEARNT_C, clade_numbers

from ...genera import genera_study


def test_a_genus_inside_anothers_clade_is_moved_beside_it():
    table, _, taxonomy, _ = genera_study()
    swap, stray, rest = list(table.columns[:6]), "asv11", table.columns[6:].drop("asv11")
    inside = f"(((({swap[0]},{stray}),{swap[1]}),{swap[2]}),({','.join(swap[3:])}))"
    newick, table = f"({inside},{','.join(rest)});", table.assign(asv11=table[stray] // 4)
    model = fit_ltnlda(
        table, newick, 3, "auto", taxonomy=taxonomy, effective_reads=400, random_seed=1
    )
    assert model.division.strays == 1 and model.clades[swap].nunique() == 1
    assert (model.clades == model.clades[stray]).sum() == 1
    np.testing.assert_allclose(predict(table, model), model.abundance, atol=0.05)


def random_newick(names, rng):
    branches = list(names)
    while len(branches) > 1:
        size = min(rng.choice([2, 2, 3]), len(branches))
        start = rng.integers(len(branches) - size + 1)
        branches[start : start + size] = [f"({','.join(branches[start : start + size])})"]
    return branches[0] + ";"


@given(st.integers(2, 14), st.integers(0, 999))
def test_any_tree_keeps_its_features_and_their_counts_with_one_genus_in_a_clade(genera, seed):
    rng = np.random.default_rng(seed)
    genus = np.repeat(np.arange(genera), rng.integers(1, 9, genera))
    is_stray, is_unnamed = rng.random((2, len(genus))) < 0.15
    genus[is_stray] = rng.integers(genera, size=is_stray.sum())
    ids = [f"asv{at}" for at in range(len(genus))]
    taxonomy = pd.Series([f"k__Bacteria; g__G{it}" for it in genus], ids).mask(is_unnamed, "k__B")
    most = np.where(is_stray | is_unnamed, 3, 200)
    table = pd.DataFrame(rng.integers(1, most, (12, len(ids))), columns=ids).rename(index=str)

    study = (
        prepare(table, random_newick(ids, rng), InputPolicy()).informed(taxonomy, None, True).study
    )

    counts = pd.DataFrame(study.counts.toarray(), list(study.sample_ids), list(study.feature_ids))
    assert study.tree.leaves == study.feature_ids and counts.loc[table.index, ids].equals(table)
    clade = pd.Series(clade_numbers(study.tree, LEARNT_C), list(study.feature_ids))
    assert (taxonomy[~is_unnamed].groupby(clade).nunique() <= 1).all()
    assert not study.tree.is_added[0]
