import pytest
import skbio

from .support import GALAXY_SHOWS, cells, frame, notices, prepare, refusal, shape, table_of

UNDERSCORES, SPACES = ("otu_1", "otu_2"), ("otu 1", "otu 2")


@pytest.mark.parametrize("as_node", [False, True])
@pytest.mark.parametrize("text", ["(otu_1,otu_2);", "('otu 1','otu 2');", "('otu_1','otu_2');"])
@pytest.mark.parametrize("features", [UNDERSCORES, SPACES])
def test_underscores_match_spaces_and_the_table_decides_the_spelling(features, text, as_node):
    study = prepare(table_of(features), skbio.TreeNode.read([text]) if as_node else text)
    assert study.feature_ids == study.tree.leaves == features


def test_only_respelled_tips_are_noted():
    study = prepare(table_of(["otu_1", "otu 2"]), "(otu_1,otu_2);")
    assert notices(study) == {"respelled-tips": ("otu 2",)}


def test_the_order_of_leaves_follows_their_reads_and_not_their_names():
    for reads, order in (([2, 1], ("a_1", "aX")), ([1, 2], ("aX", "a_1"))):
        assert prepare(frame([reads], ["a_1", "aX"]), "('a 1',aX);").feature_ids == order


def test_an_exact_match_comes_first():
    tree = "((x_1,b),('x 1',c));"
    assert shape(prepare(table_of(["x_1", "x 1", "b", "c"]), tree).tree) == "((b,x_1),(c,x 1));"
    assert shape(prepare(table_of(["x 1", "b", "c"]), tree).tree) == "(b,(c,x 1));"


@pytest.mark.parametrize(
    "table, tree",
    [
        (table_of(["x_1", "x 1", "b"]), "(x_1,b);"),
        (frame([[0, 1, 1]], ["x_1", "x 1", "b"]), "(x_1,b);"),
        (table_of(["x y z", "b"]), "('x_y z','x y_z',b);"),
    ],
)
def test_colliding_spellings_are_never_guessed(table, tree):
    assert "collide" in refusal(table, tree)


@pytest.mark.parametrize("policy", ["error", "drop"])
def test_a_feature_with_two_tips_is_refused(policy):
    message = refusal(table_of("ab"), "((a,a),b);", missing_features=policy)
    assert "more than one tip for 1 feature: 'a'" in message


def test_other_duplicate_tips_are_ignored():
    assert shape(prepare(table_of("bc"), "((a,a),(b,c));").tree) == "(b,c);"


@pytest.mark.parametrize("features", ["abcd", "cx"])
def test_a_feature_that_names_an_inner_node_is_explained(features):
    message = refusal(table_of(features), "((a,b)c,d);")
    assert "names an inner node, not a tip, for 1 feature: 'c'" in message


def test_a_support_value_does_not_hide_the_tip_of_that_name():
    assert shape(prepare(table_of(["1", "2", "100"]), "((1,2)100,100);").tree) == "((1,2),100);"


def test_missing_features_are_refused_with_their_share_and_five_ids():
    message = refusal(frame([[47, 47, 1, 1, 1, 1, 1, 1]], "abcdefgh"))
    assert "--p-missing-features drop" in message[:GALAXY_SHOWS]
    assert "6.0% of the reads, in 6 features: 'c', 'd', 'e', 'f', 'g', ..." in message


def test_a_tiny_share_is_not_shown_as_none():
    assert "less than 0.1%" in refusal(frame([[10**6, 1, 1]], "abc"))


def test_dropping_features_also_drops_the_samples_it_empties():
    study = prepare(frame([[1, 2, 3], [0, 0, 4]], "abc"), missing_features="drop")
    assert cells(study) == [[1, 2]]
    lost = {"samples-lose-reads": ("s1",)}
    assert notices(study) == {"missing-features": ("c",), "empty-samples": ("s2",), **lost}
    assert "70.0% of the reads" in study.notices[0].message


def test_dropping_must_leave_two_features():
    assert "only 1 usable feature: 'a'" in refusal(table_of("ax"), missing_features="drop")


@pytest.mark.parametrize("policy", ["error", "drop"])
@pytest.mark.parametrize(
    "table, remedy",
    [
        (table_of("xy"), "Use the tree that was built from"),
        (frame([[1, 2], [3, 4]], "xy", samples="ab"), "looks transposed"),
        (table_of(["k__Bacteria;p__Firmicutes", "Unassigned;__"]), "collapsed by taxonomy"),
        (table_of(["g__Blautia", "g__Dorea"]), "collapsed by taxonomy"),
    ],
)
def test_no_match_shows_both_sides_and_the_likely_cause(table, remedy, policy):
    message = refusal(table, missing_features=policy)
    assert remedy in message[:GALAXY_SHOWS]
    assert repr(table.columns[0]) in message
    assert "2 named tips: 'a', 'b'" in message


def test_a_tree_without_names_is_said_to_have_none():
    assert "no named tips" in refusal(table_of("ab"), "(,);")
