import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skbio import TreeNode

from q2_ltnlda import InputError, LTNLDAWarning, fit_lda, tree_from_taxonomy
from q2_ltnlda.data.inputs.phylogeny import read_tree

LINEAGES = st.lists(st.sampled_from(["A", "B", "it's (x)", "", "uncultured"]), max_size=4)


def read(newick):
    return TreeNode.read([newick])


@given(st.lists(LINEAGES, min_size=1, max_size=12))
def test_every_feature_is_a_tip_of_a_rooted_ultrametric_tree_whatever_the_order(lineages):
    taxonomy = pd.Series({f"f_{at}'": "; ".join(it) for at, it in enumerate([["A"], *lineages])})
    tree = read(newick := tree_from_taxonomy(taxonomy))
    assert {tip.name for tip in tree.tips()} == {*read_tree(newick).leaves} == {*taxonomy.index}
    assert len(tree.children) <= 2 and len({tip.distance(tree) for tip in tree.tips()}) == 1
    assert tree_from_taxonomy(taxonomy[::-1]) == newick


def test_namesakes_are_two_clades_and_dialects_are_one():
    taxonomy = pd.Series({"a": "f__X; g__G", "b": "f:X(0.9),g:G", "c": "f__Y|g__G", "d": "X;NA"})
    tree = read(tree_from_taxonomy(taxonomy))
    assert [tree.find("a").distance(tree.find(name)) for name in "bdc"] == [2, 4, 6]


def test_a_table_decides_the_tips():
    with pytest.warns(LTNLDAWarning, match="taxonomy lacks.*'c'"):
        newick = tree_from_taxonomy(
            pd.Series({"a": "g__G", "b": "g__H"}), pd.DataFrame({"a": [1], "c": 1})
        )
    assert read_tree(newick).leaves == ("a", "c")


PROFILE = pd.DataFrame({"k__B": [100, 100], "k__B|p__P": [60.5, 9], "k__B|p__Q": [39.5, 91]})


@pytest.mark.parametrize(
    "use", [lambda it: tree_from_taxonomy(table=it), lambda it: fit_lda(it, 2)]
)
def test_every_rank_at_once_is_refused_with_the_remedy(use):
    with pytest.raises(InputError, match=r"^Keep the rows of one rank"):
        use(PROFILE.rename(index=str))


def test_a_partly_named_feature_is_no_second_rank():
    table = PROFILE.assign(k__B=[3, 200]).rename(index=str)
    assert len(read_tree(tree_from_taxonomy(table=table)).leaves) == 3


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({}, "Give a taxonomy, or"),
        ({"table": pd.DataFrame({"a": [1], "b": 1})}, "Give a taxonomy too"),
        ({"taxonomy": pd.Series({"a": "g__G"})}, "at least two"),
        ({"taxonomy": pd.Series({"a": "Unassigned", "b": ""})}, "names some features"),
        ({"taxonomy": pd.Series({"x": "g__G"}), "table": pd.DataFrame({"a": [1]})}, "this table's"),
    ],
)
def test_bad_input_is_named(given, says):
    with pytest.raises(InputError, match=says):
        tree_from_taxonomy(**given)
