import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from q2_ltnlda import InputError, LTNLDAWarning, predict, track
from q2_ltnlda.api import predict_as_fitted
from q2_ltnlda.questions import Columns, follow_subjects
from q2_ltnlda.questions.tracking import comparing
from q2_ltnlda.questions.tracking.changes import changes_of, flows_of
from q2_ltnlda.questions.tracking.visits import read_visits

from ...courses import MODEL, antibiotic, transplants

TABLE, METADATA = antibiotic()
ABUNDANCE = predict(TABLE, MODEL, random_seed=1)


def followed(table, metadata, baseline=None, **columns):
    columns = Columns("who", "day", **columns)
    return follow_subjects(table, MODEL, metadata, columns, baseline, predict_as_fitted)


def apart(first, second):
    return (first - second).abs().sum() / 2


def test_changes_are_shares_of_a_sample():
    changes = track(TABLE[::-1], MODEL, METADATA, "who", "day", baseline=1)
    first, second, treated, last = (row for _, row in ABUNDANCE[:4].iterrows())
    assert list(changes.index) == list(TABLE.index[::-1])
    assert np.isnan(changes.at["s0000", "moved"])
    assert changes.at["s0003", "moved"] == pytest.approx(apart(last, treated), abs=0.005)
    expected = apart(treated, (first + second) / 2)
    assert changes.at["s0002", "from-baseline"] == pytest.approx(expected, abs=0.005)
    from_first = track(TABLE, MODEL, METADATA, "who", "day")["from-baseline"]
    assert from_first["s0000"] == 0
    assert from_first["s0002"] == pytest.approx(apart(treated, first), abs=0.005)


@pytest.mark.parametrize(
    ("times", "baseline"),
    [
        (["2021-12-30", "2022-01-02", "2022-01-10", "2022-03-01"], "2022-01-05"),
        (["week 1", "week 2", "week 10", "week 20"], "week 2"),
        (["0", "1", "2", "10"], "1"),
    ],
)
def test_times_may_be_written_in_any_way(times, baseline):
    expected = track(TABLE, MODEL, METADATA, "who", "day", 1)[["moved", "from-baseline"]]
    metadata = METADATA.assign(day=METADATA["day"].map(dict(enumerate(times))))
    changes = track(TABLE, MODEL, metadata, "who", "day", baseline)
    pd.testing.assert_frame_equal(changes[expected.columns], expected)


@pytest.mark.parametrize(
    ("sample", "cells", "message", "lacking"),
    [
        ("s0001", {"day": 0}, "averaged into one visit", ["moved"]),
        ("s0003", {"who": "new"}, "seen only once", ["moved", "from-baseline"]),
        ("s0003", {"who": "new"}, "no sample up to the baseline", ["moved", "from-baseline"]),
        ("s0003", {"day": np.nan}, "no value for 'day'", ["moved", "from-baseline"]),
    ],
)
def test_a_flaw_is_named_and_the_rest_is_done(sample, cells, message, lacking):
    metadata = METADATA.copy()
    metadata.loc[sample, list(cells)] = list(cells.values())
    with pytest.warns(LTNLDAWarning, match=message):
        changes = track(TABLE, MODEL, metadata, "who", "day", baseline=1)
    assert changes.loc[sample, lacking].isna().all()
    pd.testing.assert_frame_equal(changes[4:], track(TABLE, MODEL, METADATA, "who", "day", 1)[4:])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("whom", "day"), "nearest are 'who'"),
        (("who", "arm"), "nothing to follow"),
        (("who", "day", "soon"), "Give baseline as a time of 'day', such as 0"),
        (("who", "who"), "only as subject"),
    ],
)
def test_what_cannot_be_followed_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        track(TABLE, MODEL, METADATA, *arguments)


def test_a_subcommunity_that_recovered_is_told_from_one_that_was_refilled():
    own = followed(TABLE, METADATA, baseline=1).own_members
    first = own[own["subcommunity"] == "one"].set_index("subject")
    fates = first["fate"].groupby(METADATA.groupby("who")["arm"].first()).agg(list)
    assert set(fates["A"]) == {"recovered"} and fates["B"].count("refilled") >= 4
    assert "recovered" not in fates["B"]
    assert set(own.loc[own["subcommunity"] == "two", "fate"]) == {"stayed"}


def test_a_transplant_is_traced_to_its_donor_and_not_to_a_stranger():
    table, metadata = transplants()
    tracking = followed(table, metadata, donor="donor")
    later = tracking.changes[metadata["truth"].notna()]
    assert tracking.transplants.is_clear and not tracking.notices
    np.testing.assert_allclose(later["from-donor"], metadata["truth"].dropna(), atol=0.15)
    np.testing.assert_allclose(
        later[["from-donor", "from-self", "from-neither"]].sum(axis=1), 1, atol=1e-4
    )
    assert later["from-unrelated-donor"].mean() < 0.1
    within = sum(tracking.transplants.within.values()).loc[later.index]
    np.testing.assert_allclose(within, later[within.columns], atol=0.02)

    wrong = metadata["donor"].replace({f"d{number}": f"d{(number + 1) % 8}" for number in range(8)})
    assert not followed(table, metadata.assign(donor=wrong), donor="donor").transplants.is_clear


def test_subjects_who_share_their_microbes_give_no_claim():
    tracking = followed(*transplants(concentration=1000), donor="donor")
    assert not tracking.transplants.is_clear and "from-donor" not in tracking.measures


def test_a_donor_with_no_sample_is_named_and_the_others_are_traced():
    table, metadata = transplants()
    with pytest.warns(LTNLDAWarning, match="Add the samples of these donors.*'d0'"):
        changes = track(table[1:], MODEL, metadata, "who", "day", donor="donor")
    assert np.isnan(changes.at["s0002", "from-donor"]) and changes["from-donor"].count() == 7


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.lists(st.integers(2, 6), min_size=1, max_size=4))
def test_flows_add_up_to_what_moved_with_each_subject_counting_once(seed, visits_of_each):
    rng = np.random.default_rng(seed)
    who = np.repeat(np.arange(len(visits_of_each)), visits_of_each)
    metadata = pd.DataFrame({"who": who, "day": rng.permutation(len(who))}).rename(index=str)
    abundance = pd.DataFrame(rng.dirichlet(np.ones(3), len(who)), metadata.index)
    visits = read_visits(metadata, list(metadata.index), Columns("who", "day"), None)
    flows = flows_of(abundance, visits)
    moved = changes_of(abundance, visits)["moved"]
    assert flows.sum() == pytest.approx(moved.groupby(metadata["who"]).mean().mean())
    assert (flows >= 0).all() and not flows.diagonal().any()


def wandering(seed, speed_of_b):
    """Arm B is sampled about half as often, so more has changed at each of its visits."""
    rng = np.random.default_rng(seed)
    rows, shares = [], []
    for number in range(30):
        is_b = number % 2
        logs = np.cumsum(rng.normal(0, 0.15 * (speed_of_b if is_b else 1), (24, 3)), axis=0)
        for day in np.flatnonzero(rng.random(24) < (0.3 if is_b else 0.6)):
            rows.append((f"p{number}", day, "AB"[is_b]))
            shares.append(np.exp(logs[day]) / np.exp(logs[day]).sum())
    metadata = pd.DataFrame(rows, columns=["who", "day", "arm"]).rename(index=str)
    visits = read_visits(metadata, list(metadata.index), Columns("who", "day", group="arm"), None)
    abundance = pd.DataFrame(shares, metadata.index)
    changes = changes_of(abundance, visits)
    return (
        comparing.compare_groups(abundance, changes, ["moved", "from-baseline"], visits).table["q"]
        <= 0.05
    ).any()


def test_groups_differ_by_their_stability_and_not_by_their_visits(monkeypatch):
    assert sum(wandering(seed, speed_of_b=2) for seed in range(5)) == 5
    assert sum(wandering(seed, speed_of_b=1) for seed in range(20)) <= 3
    nuisances = comparing._nuisances
    monkeypatch.setattr(comparing, "_at_like_spacing", lambda _, changes, __: changes)
    monkeypatch.setattr(comparing, "_nuisances", lambda *given: nuisances(*given) * 0)
    assert sum(wandering(seed, speed_of_b=1) for seed in range(20)) >= 8
