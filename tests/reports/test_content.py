"""What the pages say, without a browser."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import Schedule, fit_ltnlda
from q2_ltnlda.reports.composition import versions_of_each
from q2_ltnlda.reports.substitutions import TreeFindings
from q2_ltnlda.reports.trust import verdict
from q2_ltnlda.results.components import ReplicationRecord
from q2_ltnlda.results.verdicts import about_result


def test_a_planted_substitution_is_found_and_a_clade_without_reads_is_not():
    swap = np.random.default_rng(0).integers(100, 900, 30)
    table = pd.DataFrame({"a": swap, "b": 1000 - swap, "c": 500, "d": 500, "e": 0, "f": 0})
    table.loc[0, ["e", "f"]] = 1
    schedule = Schedule(100, 50, 2, 1, 1)
    model = fit_ltnlda(table, "(((a,b),(c,d)),(e,f));", 1, 3, schedule=schedule, random_seed=1)
    swapping, steady = TreeFindings(model, model.feature_ids).substitutions(
        0, next(versions_of_each(model))
    )
    assert {swapping.first, swapping.second} == {"a", "b"}
    assert swapping.swing == pytest.approx(np.abs(swap - swap.mean()).mean() / 2000, rel=0.05)
    assert steady.swing < 0.002


SOUND = [True, True], [0, 0], 500


@pytest.mark.parametrize(
    ("pooled", "distance", "ess", "ratings", "kinds", "level", "headline"),
    [
        (*SOUND, [0.9, 0.8, 0.6], "group group group", "good", "All 3 subcommunities are groups"),
        (*SOUND, [0.9, 0.8, 0.3], "group single local", "good", "1 of the 3 subcommunities is a"),
        (*SOUND, [0.9, 0.8, 0.3], "single single local", "care", "No group of microbes was found"),
        (*SOUND, [0.4, 0.2, 0.3], "local local local", "poor", "No group of microbes was found"),
        (*SOUND, None, "", "care", "The computation is sound; the answer is unchecked"),
        (*SOUND, [0.9, 0.8, 0.6], "", "care", "The computation is sound; the answer is partly"),
        (*SOUND, [0.4, 0.2, 0.3], "", "poor", "These subcommunities do not replicate"),
        ([True, True], [0, 0], 20, [0.9, 0.8, 0.6], "group group group", "care", "All 3"),
        ([True, True], [0, 0], 20, None, "", "care", "Use this fit with care"),
        ([True, False], [0, 0.3], 500, None, "", "poor", "Do not rely"),
    ],
)
def test_the_verdict(model, pooled, distance, ess, ratings, kinds, level, headline):
    standing = (np.zeros(3), tuple(kinds.split())) if kinds else ()
    ones = np.ones_like(model.abundance_estimate.mean)
    changed = replace(
        model,
        notices=(),
        replication=ratings
        and ReplicationRecord(np.array([ratings]), np.zeros(1), 30, None, *standing),
        chains=replace(model.chains, pooled=np.array(pooled), distance=np.array(distance)),
        abundance_estimate=replace(model.abundance_estimate, rhat=ones, ess=ess * ones),
        centroid_estimate=replace(model.centroid_estimate, rhat=np.ones((3, 16))),
    )
    found = verdict(changed)
    assert found.level == level and found.headline.startswith(headline)
    assert ("was not checked" in found.evidence) == (not kinds)


def test_the_verdict_covers_the_compositions(study):
    model = fit_ltnlda(*study, 1, schedule=Schedule(200, 100, 10, 2, 2), random_seed=1)
    assert "computation is sound" in verdict(replace(model, notices=())).headline
    stuck = replace(model.centroid_estimate, rhat=np.full((1, 16), 2.2))
    model = replace(model, notices=(), centroid_estimate=stuck)
    assert "with care" in verdict(model).headline
    assert "compositions have not converged" in next(about_result(model)).message
