import numpy as np
import pytest
import skbio

from q2_ltnlda.data.inputs.newick import write_newick
from q2_ltnlda.data.inputs.phylogeny import read_tree

from .support import arrays, notices, prepare, shape, table_of


@pytest.mark.parametrize(
    "text, features, expected, changes",
    [
        ("((d,b),(c,a));", "abcd", "((a,c),(b,d));", set()),
        ("(a,b,(c,d));", "abcd", "((a,b),(c,d));", {"polytomies"}),
        ("(d,(c,b,a));", "abcd", "(((a,b),c),d);", {"polytomies"}),
        ("((a,b));", "ab", "(a,b);", {"single-child-nodes"}),
        ("(((a)),(b,c));", "abc", "(a,(b,c));", {"single-child-nodes"}),
        ("((a,x),((y,),(b,c)));", "abc", "(a,(b,c));", {"pruned-tips"}),
        ("(x,y,(a,b));", "ab", "(a,b);", {"pruned-tips"}),
        ("(a,b,c,d,x,y,z);", "abcd", "((a,b),(c,d));", {"pruned-tips", "polytomies"}),
    ],
)
def test_trees_become_binary_and_each_change_is_noted(text, features, expected, changes):
    study = prepare(table_of(features), text)
    assert shape(study.tree) == expected
    assert set(notices(study)) == changes


def test_nodes_are_numbered_in_preorder():
    assert arrays(read_tree("((e,d),(c,(b,a)));")) == (tuple("abcde"), [1, 2, 4, 7], [3, 6, 5, 8])


def test_a_star_is_balanced_whatever_its_order():
    tips = [f"t{number}" for number in range(1000)]
    tree = read_tree(f"({','.join(tips)});")
    depths = -np.log2(tree.composition(np.zeros(999)))
    assert set(depths.round()) == {9, 10}
    assert arrays(read_tree(f"({','.join(reversed(tips))});")) == arrays(tree)


def test_a_ladder_20000_deep_needs_no_recursion():
    tips = [f"t{number}" for number in range(20_001)]
    text = "(" * 20_000 + tips[0] + "".join(f",{tip})" for tip in tips[1:]) + ";"
    tree = prepare(table_of(tips), text).tree
    assert tree.clade_size.tolist() == list(range(20_001, 1, -1))
    assert arrays(prepare(table_of(tips), write_newick(tree)).tree) == arrays(tree)
    assert tree.composition(np.zeros(20_000)).sum() == pytest.approx(1)


def test_a_deep_tree_node_needs_no_recursion():
    node = skbio.TreeNode("t0")
    for number in range(1, 3000):
        node = skbio.TreeNode(children=[node, skbio.TreeNode(f"t{number}")])
    assert read_tree(node).clade_size.tolist() == list(range(3000, 1, -1))
