"""Stored scores that cannot be trusted are refused, with the reason."""

import re
from dataclasses import replace

import pytest
from qiime2 import Artifact
from qiime2.plugin import ValidationError

from q2_ltnlda.types import LTNLDATuningDirectoryFormat, PerplexityDirectoryFormat
from q2_ltnlda.types.score_directories import PERPLEXITY, TUNING

from .made_up_scores import made_up_perplexity, made_up_tuning

KINDS = {
    "perplexity": (PERPLEXITY, PerplexityDirectoryFormat, made_up_perplexity()),
    "tuning": (TUNING, LTNLDATuningDirectoryFormat, made_up_tuning()),
}


@pytest.fixture
def assert_refused(tmp_path):
    def check(name, change, reason):
        layout, directory_format, scores = KINDS[name.split(".")[0]]
        layout.write(scores, tmp_path)
        (tmp_path / name).write_bytes(change((tmp_path / name).read_bytes()))
        with pytest.raises(ValidationError, match=reason):
            directory_format(str(tmp_path), mode="r").validate("min")

    return check


@pytest.mark.parametrize("name", [f"{kind}.{end}" for kind in KINDS for end in ("json", "tsv")])
@pytest.mark.parametrize(
    "cut",
    [lambda data: b"", lambda data: data[:-3], lambda data: data[: data.rindex(b"\n", 0, -1) + 1]],
    ids=["empty", "within a line", "between lines"],
)
def test_a_truncated_file_is_named(assert_refused, name, cut):
    assert_refused(name, cut, f"truncated: {name}")


@pytest.mark.parametrize("kind", KINDS)
def test_a_newer_format_is_reported_whatever_else_changed(tmp_path, kind):
    (tmp_path / f"{kind}.json").write_text('{"format_version": 99}')
    with pytest.raises(ValidationError, match=r"Update q2-ltnlda.*format version is 99"):
        KINDS[kind][1](str(tmp_path), mode="r").validate("min")


@pytest.mark.parametrize(
    ("name", "pattern", "replacement", "reason"),
    [
        ("perplexity.json", b'"rows": 3', b'"rows": 2', "has 3 rows, not 2"),
        ("perplexity.json", b'"rows": 3,', b"", "no valid number of rows"),
        ("perplexity.json", b'"rows"', b'"novel": 1, "rows"', "Update q2-ltnlda.*field novel"),
        ("perplexity.tsv", b"reads-scored", b"reads", "columns of perplexity.tsv are not"),
        ("perplexity.tsv", b"s3", b"\xe9", "not tab-separated UTF-8"),
        ("perplexity.tsv", b"s3", b"s1", "sample-id repeats 's1'"),
        ("perplexity.tsv", b"s2\t", b"s2", "row 2 of perplexity.tsv has 4 cells, not 5"),
        ("perplexity.tsv", b"\t0.0\t0", b"\tnan\t0", "log-likelihood in row 2 .* finite number"),
        ("perplexity.tsv", b"\t0.0\t0", b"\t0.0\t-1", "reads-scored in row 2 .* not a count"),
        ("perplexity.tsv", b"s2\t", b"s2\t5", "does not follow .* 's2'"),
        ("perplexity.tsv", b"s3\t", b"s3\t1", "does not follow .* 's3'"),
        ("tuning.json", b'"k": 2', b'"k": 3', "recommended rows are not those of k = 3"),
        ("tuning.json", b'"folds": 2', b'"folds": 3', "not one for each"),
        ("tuning.tsv", b"\nlda", b"\nltn-lda", "not one for each"),
        ("tuning.tsv", b"TRUE", b"yes", "recommended in row 5 .* not TRUE or FALSE"),
        ("tuning.tsv", rb"[0-9]+\.", b"0.", "perplexity is below 1"),
    ],
)
def test_bad_content(assert_refused, name, pattern, replacement, reason):
    assert_refused(name, lambda data: re.sub(pattern, replacement, data, count=1), reason)


def test_scores_that_could_not_be_read_back_are_not_stored():
    scores = made_up_perplexity()
    unscored = replace(scores, by_sample=scores.by_sample.loc[["s2"]])
    with pytest.raises(ValidationError, match="no read was scored"):
        Artifact.import_data("SampleData[Perplexity]", unscored)
