from hypothesis import given, settings
from hypothesis import strategies as st

from q2_ltnlda.core.problems import InputError
from q2_ltnlda.data.inputs.newick import write_newick
from q2_ltnlda.data.inputs.phylogeny import read_tree

from ... import strategies as make
from .support import arrays, fitted_parts, prepare

quick = settings(max_examples=40, derandomize=True, deadline=None)


@quick
@given(make.tables_with_trees(), st.data())
def test_the_order_of_rows_columns_and_children_leaves_no_trace(pair, data):
    table, nested = pair
    rows = data.draw(st.permutations(list(table.index)))
    columns = data.draw(st.permutations(list(table.columns)))
    shuffled = data.draw(make.with_children_shuffled(nested))
    one = prepare(table, make.as_newick(nested))
    other = prepare(table.loc[rows, columns], make.as_newick(shuffled))
    assert fitted_parts(one) == fitted_parts(other)
    assert one.notices == other.notices


@quick
@given(make.tables_with_trees(make.any_labels))
def test_every_read_stays_with_its_sample_and_feature(pair):
    table, nested = pair
    study = prepare(table, make.as_newick(nested))
    expected = table.loc[list(study.sample_ids), list(study.feature_ids)].to_numpy()
    assert (study.counts.toarray() == expected).all()
    assert study.counts.sum() == table.to_numpy().sum()
    assert study.counts.has_sorted_indices and study.counts.data.all()
    assert expected.any(axis=0).all() and expected.any(axis=1).all()


@quick
@given(make.id_lists(make.any_labels).flatmap(make.nested_trees))
def test_a_written_tree_is_read_back_the_same(nested):
    tree = read_tree(make.as_newick(nested))
    assert arrays(read_tree(write_newick(tree))) == arrays(tree)


def clades_of(nested):
    """The tips under each node, the root's last."""
    if isinstance(nested, str):
        return [frozenset([nested])]
    below = [clade for child in nested for clade in clades_of(child)]
    return [*below, frozenset().union(*below)]


@quick
@given(make.tables_with_trees())
def test_every_clade_survives_pruning_and_resolving(pair):
    table, nested = pair
    tree = prepare(table, make.as_newick(nested)).tree
    kept = {frozenset(tree.leaves[i : i + n]) for i, n in zip(tree.first_leaf, tree.clade_size)}
    pruned = {clade & set(tree.leaves) for clade in clades_of(nested)}
    assert {clade for clade in pruned if len(clade) > 1} <= kept


@settings(quick, max_examples=200)
@given(st.integers(0, 30), st.integers(0, 3), st.text("(),:;'[] x1", max_size=2))
def test_damaged_newick_gives_a_tree_or_an_input_error(start, cut, inserted):
    text = "((a:1,'b c')0.9[note],(d,e):2);"
    try:
        tree = read_tree(text[:start] + inserted + text[start + cut :])
    except InputError:
        return
    assert tree.clade_size[0] == len(set(tree.leaves))
