from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from q2_ltnlda import InputError, match_subcommunities, model_from_compositions
from q2_ltnlda.questions import line_up

from ...cohorts import GUT, LINEAGE, OTHER_GUT, SOIL, compositions, published

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")


def matches(first, second):
    return match_subcommunities(first, second)["match"].dropna().to_dict()


def of_asvs(cohort, prefix):
    """Give each genus two ASVs, which only the model's lineages can name."""
    halves = [compositions(cohort) * part for part in (0.3, 0.7)]
    table = pd.concat(halves, axis=1)
    lineages = tuple(table.columns)
    table.columns = [f"{prefix}{number}" for number in range(len(lineages))]
    return replace(model_from_compositions(table), lineages=lineages)


def test_cohorts_are_matched_across_databases_and_a_soil_is_not():
    assert matches(published(GUT), published(OTHER_GUT)) == {"B": "b", "P": "p", "E": "e"}
    assert matches(published(OTHER_GUT), published(GUT)) == {"b": "B", "p": "P", "e": "E"}
    table = match_subcommunities(published(GUT), published(SOIL))
    assert table["match"].isna().all() and 0 < table.at["E", "similarity"] < 0.4


@pytest.mark.parametrize("prefix", ["otu", "asv"])
def test_asvs_are_matched_by_their_lineages_even_if_strangers_have_the_same_ids(prefix):
    first, second = of_asvs(GUT, "otu"), of_asvs(OTHER_GUT, prefix)
    assert matches(first, second) == {"B": "b", "P": "p", "E": "e"}


@pytest.mark.parametrize("unnamed", [0.4, 0.9])
def test_reads_with_no_name_say_nothing_for_or_against_a_match(unnamed):
    vague = ((1 - unnamed) * compositions(GUT)).assign(k__Archaea=100 * unnamed)
    table = match_subcommunities(model_from_compositions(vague), published(GUT))
    assert list(table["match"]) == list(table.index) and np.allclose(table["similarity"], 1)


def test_species_are_told_apart_only_if_both_name_them():
    species = [f"g__Lactobacillus;s__Lactobacillus_{name}" for name in ("iners", "crispatus")]
    shares = pd.DataFrame([[1, 0], [0, 1]], ["iners", "crispatus"], species)
    both = model_from_compositions(shares.assign(g__Gardnerella=0.01))
    one = model_from_compositions(shares[:1].assign(g__Gardnerella=0.01))
    genus = pd.DataFrame([[99, 1]], ["L"], ["Lactobacillus", "Gardnerella"])
    assert matches(both, one) == {"iners": "iners"}
    assert matches(both, model_from_compositions(genus)) == {"iners": "L", "crispatus": "L"}


@pytest.mark.parametrize(("share", "is_split"), [(0.5, True), (0.3, True), (0.05, False)])
def test_a_whole_is_split_only_into_parts_that_it_holds_much_of(share, is_split):
    parts = compositions(GUT)
    whole = (1 - share) * parts.loc["L"] + share * parts.loc["E"]
    lumped = model_from_compositions(pd.DataFrame({"P": parts.loc["P"], "LE": whole}).T)
    assert matches(published(GUT), lumped) == {"P": "P", "L": "LE"} | (
        {"E": "LE"} if is_split else {}
    )


def test_a_shared_core_alone_is_no_match():
    """In a soil all subcommunities are alike, so the nearest is always over a fixed line."""
    names = [f"f__Soilaceae;g__Genus{letter}" for letter in "abcdefgh"]

    def soil(own, core):
        return model_from_compositions(pd.DataFrame(core + own * 6.0, ["x", "y"], names))

    first = soil(np.eye(8)[:2], np.array([1, 1, 1, 1, 9, 9, 3, 3]))
    second = soil(np.eye(8)[2:4], np.array([1, 1, 1, 1, 3, 3, 9, 9]))
    table = match_subcommunities(first, second)
    assert table["similarity"].min() > 0.6 and table["match"].isna().all()


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 1000))
def test_a_model_matches_itself_and_the_order_of_two_changes_no_similarity(seed):
    rng = np.random.default_rng(seed)
    genera = [lineage for lineage in LINEAGE.values() if not lineage.endswith("__")]
    first, second = (
        model_from_compositions(
            pd.DataFrame(rng.dirichlet([0.3] * len(genera), k), list("wxyz")[:k], genera)
        )
        for k in rng.integers(1, 5, 2)
    )
    own = match_subcommunities(first, first)
    assert list(own["match"]) == list(own.index) and np.allclose(own["similarity"], 1)
    forwards, backwards = (line_up(pair, None) for pair in ([first, second], [second, first]))
    np.testing.assert_allclose(
        forwards.matchings[0, 1].similarities.between,
        backwards.matchings[0, 1].similarities.between.T,
        atol=1e-6,
    )
    places = sorted(place for row in forwards.rows for place in row)
    assert len(set(places)) == len(places) == len(first.names) + len(second.names)


def test_three_that_all_match_stand_in_one_row_though_a_fourth_is_closer_to_one():
    genera = [f"f__Gutaceae;g__Genus{letter}" for letter in "abc"]
    cohorts = [
        {"diluted": [55, 45, 0]},
        {"pure": [98, 1, 1]},
        {"pure": [98, 1, 1], "other": [0, 80, 20]},
        {"other": [15, 70, 15]},
    ]
    models = [model_from_compositions(pd.DataFrame(each, genera).T) for each in cohorts]
    rows = line_up(models, None).rows
    assert rows == [[(0, 0), (1, 0), (2, 0)], [(2, 1), (3, 0)]]


def test_models_with_nothing_to_compare_by_are_refused():
    nameless = replace(of_asvs(GUT, "otu"), lineages=())
    assert len(matches(nameless, of_asvs(GUT, "otu"))) == 4
    with pytest.raises(InputError, match="Give analyze a taxonomy"):
        match_subcommunities(nameless, of_asvs(GUT, "asv"))
    with pytest.raises(InputError, match="not a DataFrame"):
        match_subcommunities(compositions(GUT), nameless)
