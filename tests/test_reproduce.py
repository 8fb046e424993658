"""`make reproduce` goes on from where it was stopped."""

import pytest

pytest.importorskip("matplotlib")

from benchmarks.paper.lab import Lab


def test_only_unfinished_work_is_repeated(tmp_path):
    def interrupted():
        raise KeyboardInterrupt

    first = Lab(tmp_path, is_quick=True)
    first.once("finished", lambda: "first run")
    with pytest.raises(KeyboardInterrupt):
        first.once("unfinished", interrupted)

    second = Lab(tmp_path, is_quick=True)
    assert second.once("finished", lambda: "second run") == "first run"
    assert second.once("unfinished", lambda: "second run") == "second run"
