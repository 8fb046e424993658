import gzip

import pytest
import skbio

from q2_ltnlda.core.problems import InputError
from q2_ltnlda.data.inputs.phylogeny import read_tree

from .support import shape

TEXT = "((c,été),(b,a,d));"
CANONICAL = "(((a,b),d),(c,été));"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["tree.nwk", "(copy);"])
def test_files_are_read_by_path_or_name(tmp_path, monkeypatch, name, encoding):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(TEXT.encode(encoding))
    assert shape(read_tree(tmp_path / name)) == shape(read_tree(name)) == CANONICAL


def test_tree_objects_are_read_and_left_unchanged():
    node = skbio.TreeNode.read([TEXT])
    assert shape(read_tree(node)) == shape(read_tree(read_tree(TEXT))) == CANONICAL
    assert str(node).strip() == TEXT


@pytest.mark.parametrize(
    "content, says",
    [
        (TEXT.encode("latin-1"), "UTF-8"),
        (gzip.compress(b"(a,b);", mtime=0), "Unpack"),
        (b"PK\x03\x04", "qiime tools export"),
    ],
    ids=["latin-1", "gzip", "qza"],
)
def test_files_that_are_not_text_are_refused(tmp_path, content, says):
    (tmp_path / "tree").write_bytes(content)
    with pytest.raises(InputError, match=says):
        read_tree(tmp_path / "tree")


@pytest.mark.parametrize("given, says", [("no-such.nwk", "no-such.nwk"), (None, "NoneType")])
def test_what_is_no_tree_is_named(given, says):
    with pytest.raises(InputError, match=f"^Give the .*{says}"):
        read_tree(given)
