import numpy as np
import pytest

from q2_ltnlda.core.problems import InputError
from q2_ltnlda.data.inputs.phylogeny import random_tree, read_tree

from .support import arrays


@pytest.mark.parametrize(
    "text, says",
    [
        ("((a,),(b,:1));", "2 unnamed tips"),
        ("((a,a),b);", "repeats 1 name: 'a'"),
        ("((a));", "at least two tips"),
    ],
)
def test_a_whole_tree_needs_two_tips_with_their_own_names(text, says):
    with pytest.raises(InputError, match=says):
        read_tree(text)


@pytest.mark.parametrize("n, first", [(2, "001"), (49, "001"), (1000, "0001")])
def test_random_trees_are_canonical_and_numbered(n, first):
    tree = random_tree(n, np.random.default_rng(1))
    assert tree.leaves[0] == f"feature-{first}"
    assert [int(leaf[8:]) for leaf in sorted(tree.leaves)] == list(range(1, n + 1))
    assert arrays(read_tree(tree)) == arrays(tree)


def test_the_seed_decides_the_random_tree():
    one, same, other = (arrays(random_tree(20, np.random.default_rng(s))) for s in (1, 1, 2))
    assert one == same != other


def test_a_third_of_yule_trees_with_four_leaves_are_balanced():
    rng = np.random.default_rng(1)
    balanced = [3 not in random_tree(4, rng).clade_size for _ in range(1000)]
    assert np.mean(balanced) == pytest.approx(1 / 3, abs=0.05)


def test_a_random_tree_needs_two_leaves():
    with pytest.raises(InputError, match="at least 2"):
        random_tree(1, np.random.default_rng(1))
