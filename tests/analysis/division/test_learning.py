import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda import (
    InputError,
    Schedule,
    choose_k_c,
    coarsen,
    fit_ltnlda,
    matched_distance,
    perplexity,
    predict,
    tree_from_taxonomy,
)
from q2_ltnlda.core.tree import clade_numbers

from ...data.inputs.support import frame, prepare
from ...genera import genera_study
from ...people import shuffled

TABLE, TREE, TAXONOMY, TRUTH = genera_study()
SWAP, APART, STEADY = np.s_[:6], np.s_[6:9], np.s_[9:11]


def fitted(table=TABLE, tree=TREE, c="auto", taxonomy=TAXONOMY, **more):
    settings = {"effective_reads": "auto", "random_seed": 1, **more}
    return fit_ltnlda(table, tree, 3, c, taxonomy=taxonomy, **settings)


def clades_in(model):
    clade = model.clades[TABLE.columns]
    return [clade.iloc[genus].nunique() for genus in (SWAP, APART, STEADY)]


@pytest.fixture(scope="module")
def model():
    return fitted()


def test_each_genus_decides_and_no_one_c_could_do_as_well(model):
    assert clades_in(model) == [1, 3, 1] and model.settings.c == 0
    assert model.division.are_genera and model.climb.has_converged
    assert matched_distance(model.abundance, TRUTH) < 0.04
    assert [clades_in(fitted(c=c))[:2] for c in (3, 7)] == [[6, 3], [1, 1]]


def test_in_a_shuffled_study_no_genus_keeps_company():
    assert clades_in(fitted(shuffled(TABLE))) == [1, 1, 1]


def test_a_subjects_own_company_does_not_count():
    """Seen eight times each, a dozen people's species seem to follow the rest of their samples."""
    rng, person = np.random.default_rng(1), np.repeat(np.arange(12), 8)
    shares = shuffled(TABLE).to_numpy()[person] + 1
    counts = [rng.multinomial(5000, row / row.sum()) for row in shares]
    table = pd.DataFrame(counts, columns=TABLE.columns).rename(index=str)
    assert clades_in(fitted(table))[0] > 1
    assert clades_in(fitted(table, groups=pd.Series(person, table.index)))[0] == 1


def test_lineages_need_no_taxonomy(model):
    table = TABLE.rename(columns=TAXONOMY)
    found = fitted(table, tree_from_taxonomy(table=table), taxonomy=None)
    assert matched_distance(found.abundance, model.abundance) < 1e-6


def test_without_names_small_clades_decide():
    found = fitted(TABLE.drop(columns=TABLE.columns[4:6]), taxonomy=None)
    assert not found.division.are_genera
    assert [found.clades[TABLE.columns[it]].nunique() for it in (np.s_[:4], APART)] == [1, 3]


@pytest.mark.parametrize("c", ["auto", 3, 5])
def test_the_names_of_features_and_taxa_play_no_part(c):
    rng = np.random.default_rng(1)
    names = dict(zip(TABLE.columns, (f"x{at}" for at in rng.permutation(TABLE.shape[1]))))
    backwards = TAXONOMY.str.replace("(?<=__)[^;]+", lambda it: it[0][::-1], regex=True)
    taxonomy = backwards.rename(index=names).sort_index()
    table = TABLE.rename(columns=names).sort_index(axis=1)
    found = fitted(table, tree_from_taxonomy(taxonomy), c, taxonomy)
    assert found.abundance.equals(fitted(c=c).abundance)


@given(st.lists(st.integers(1, 7), min_size=2, max_size=6), st.integers(1, 30), st.integers(0, 99))
def test_no_c_cuts_a_polytomy(sizes, c, seed):
    genera = [[f"g{genus}s{at}" for at in range(size)] for genus, size in enumerate(sizes)]
    ids = [name for genus in genera for name in genus]
    table = frame(np.random.default_rng(seed).integers(1, 50, (2, len(ids))), ids)
    tree = prepare(table, f"({','.join('(' + ','.join(it) + ')' for it in genera)});").tree
    clade = dict(zip(tree.leaves, clade_numbers(tree, c)))
    for genus in genera:
        assert len({clade[name] for name in genus}) == (len(genus) if len(genus) >= c else 1)


def test_the_model_and_its_levels_apply_the_division(model):
    table, _, _, truth = genera_study(40, seed=2)
    assert matched_distance(predict(table, model), truth) < 0.04
    is_lower, variance = ~model.tree.learnt_upper, model.tree_parameters.node_variance
    assert variance[:, is_lower].min() > 10 * variance[:, ~is_lower].max()
    assert coarsen(model, 2).clades.equals(model.clades)
    scores = [perplexity(table, it, random_seed=1).overall for it in (model, fitted(c=1))]
    assert scores[0] < 0.9 * scores[1]


@pytest.mark.parametrize("kind", ["diagonal", "block"])
def test_the_papers_sampler_takes_the_division(kind):
    found = fitted(schedule=Schedule(60, 20, 4, 1, 4), effective_reads="all", heterogeneity=kind)
    assert clades_in(found) == [1, 3, 1] and matched_distance(found.abundance, TRUTH) < 0.08


def test_perplexity_needs_a_number_for_c():
    with pytest.raises(InputError, match="perplexity needs a C"):
        choose_k_c(TABLE, TREE, [2], [0], criterion="perplexity")
