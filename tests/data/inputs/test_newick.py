import pytest
import skbio

from q2_ltnlda.core.problems import InputError
from q2_ltnlda.data.inputs.newick import write_newick
from q2_ltnlda.data.inputs.phylogeny import read_tree

from .support import shape


@pytest.mark.parametrize(
    "text",
    [
        "((a,b),c);",
        "((a,b),c)",
        "((a:0.1,b:1e-3):-2,c:)root:0.0;",
        "((a,b)0.95:1,c)100/98;",
        "((a,b)'p__X; c__Y (class)':1,'c');",
        "[&R] ((a[it's (x,y);],b:[&rate=1]0.1)[a [nested] one],c); [done]",
        "(\r\n\t( a ,\r\n b\r\n) : 1 ,\r\nc\r\n)\r\n;\r\n",
        "\ufeff((a,b),c);",
    ],
)
def test_every_way_to_write_a_tree_gives_that_tree(text):
    assert shape(read_tree(text)) == "((a,b),c);"


@pytest.mark.parametrize(
    "written, label",
    [
        ("otu_1", "otu_1"),
        ("otu 1 ", "otu 1"),
        ("'it''s'", "it's"),
        ("5'end", "5'end"),
        ("' a,(b):[c];'", " a,(b):[c];"),
        ("001", "001"),
        ("été", "été"),
    ],
)
def test_labels_are_kept_as_written(written, label):
    assert set(read_tree(f"({written}:1,z);").leaves) == {label, "z"}


@pytest.mark.parametrize(
    "text, says",
    [
        ("", "is empty"),
        (" \n", "is empty"),
        ("[a comment];", "is empty"),
        ("((a,b),c", "cut short"),
        ("((a,b),c;", "before every '(' is closed"),
        ("(a,b));", "character 6: stray ')'"),
        ("(a,b),c;", "stray ','"),
        ("(a,b)(c,d);", "stray '('"),
        ("(a(b,c));", "stray '('"),
        ("(a:1:2,b);", "stray ':'"),
        ("(a],b);", "stray ']'"),
        ("(a,'b);", "quote is never closed"),
        ("(a,b[x);", "comment in [ ] is never closed"),
        ("(a:x,b);", "branch length is not a number"),
        ("('a' 'b',c);", "comma is missing"),
        ("(a\nb,c);", "comma is missing"),
        ("(a,b);\n(a,b);\n", "several trees"),
        ("(a,b); more", "text follows"),
        ("#NEXUS\nbegin trees; tree t = (a,b); end;", "NEXUS"),
        ("<?xml version='1.0'?><phyloxml/>", "XML"),
        (">a\nACGT\n", "FASTA"),
    ],
)
def test_a_file_that_is_not_one_tree_is_refused(tmp_path, text, says):
    (tmp_path / "tree.nwk").write_text(text)
    with pytest.raises(InputError) as caught:
        read_tree(tmp_path / "tree.nwk")
    assert says in str(caught.value)


def test_scikit_bio_reads_the_labels_that_we_write():
    tree = read_tree("((otu_1,'otu 1'),('it''s','p__X; (y)'));")
    theirs = skbio.TreeNode.read([write_newick(tree)])
    assert tuple(tip.name for tip in theirs.tips()) == tree.leaves
