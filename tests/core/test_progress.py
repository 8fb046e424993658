import sys

import pytest

from q2_ltnlda.core.ambient import part, unplanned_part
from q2_ltnlda.core.jobs import run_jobs
from q2_ltnlda.core.progress import Progress


def work(title):
    run_jobs([lambda report: report(1)], 1, 1, title)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_nested_parts_share_one_bar_or_log_that_names_the_stage(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with part() as progress:
        with part(0.25):
            work("First")
        assert progress.done == pytest.approx(0.25)
        with part(0.5):
            with part(0.5):
                work("Second")
                work(None)
            with unplanned_part(1.0):
                work("Extra")
        assert (progress.done, progress.total) == pytest.approx((1.25, 1.5))
    shown = capsys.readouterr().err
    assert shown.count("\n") == (1 if is_terminal else 4) and ("\r" in shown) == is_terminal
    assert all(text in shown for text in ("First:  25%", "Second:  50%", "Extra:", "Done: 100%"))


def test_a_log_gets_a_line_now_and_then(capsys, monkeypatch):
    progress, now = Progress(), [0.0]
    monkeypatch.setattr("q2_ltnlda.core.progress.time.monotonic", lambda: now[0])
    for now[0] in range(600):
        progress.show("Fitting", now[0] / 600)
    assert 10 < capsys.readouterr().err.count("\n") < 30


def test_nothing_shows_unless_asked(capsys):
    work(None)
    assert capsys.readouterr().err == ""


def test_the_time_left_follows_a_change_of_pace():
    progress = Progress()
    for second in range(101):
        progress.done = min(second, 20) / 50 + max(second - 20, 0) / 200
        left = progress.seconds_left(second)
    assert left == pytest.approx(40)
