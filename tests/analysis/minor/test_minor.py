import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    Schedule,
    associate_members,
    coarsen,
    fit_ltnlda,
    minor_abundance,
    tree_from_taxonomy,
)
from q2_ltnlda.analysis.minor import candidates, finding, residuals

from ...people import renamed
from ...rare_sets import KIT, MOUTH, ONE_FAMILY, cohort

TABLE, METADATA = cohort()


def fitted(table, **more):
    settings = {"check_replication": True, "schedule": Schedule(starts=4), "random_seed": 1, **more}
    return fit_ltnlda(table, tree_from_taxonomy(table=table), 2, effective_reads=400, **settings)


def genera(model):
    genus = (
        model.minor["feature"].str.partition("g__")[2] if len(model.minor) else pd.Series(dtype=str)
    )
    return sorted(sorted(names) for _, names in genus.groupby(model.minor["subcommunity"]))


@pytest.fixture(scope="module")
def model():
    return fitted(TABLE)


def test_sets_are_found_but_not_one_of_close_relatives(model, monkeypatch):
    assert genera(model) == sorted([sorted(MOUTH), sorted(KIT)])
    monkeypatch.setattr(candidates, "MOST_OF_ONE_FAMILY", 2)
    assert sorted(ONE_FAMILY) in genera(fitted(TABLE))


def test_the_search_changes_no_abundance_and_a_level_keeps_it(model):
    unsearched = fitted(TABLE, check_replication=False)
    assert unsearched.minor_sets is None and list(unsearched.minor) == list(model.minor)
    pd.testing.assert_frame_equal(unsearched.abundance, model.abundance)
    pd.testing.assert_frame_equal(coarsen(model, 1).minor, model.minor)


def test_names_and_threads_play_no_part(model):
    table, _ = renamed(TABLE, pd.Series(range(len(TABLE)), TABLE.index))
    pd.testing.assert_frame_equal(fitted(table, n_threads=2).minor, model.minor)


def test_what_only_a_subcommunity_or_a_batch_joins_is_no_set(monkeypatch):
    table, _ = cohort(are_together=False)
    run = pd.Series(np.where(np.arange(len(table)) % 3, "old", "new"), table.index, name="run")
    table.loc[run == "old", table.columns[-10:-6]] = 0
    table.loc[run == "new", table.columns[-10:-6]] += 3
    assert genera(fitted(table, batches=run)) == []
    assert genera(fitted(table)) == [sorted(MOUTH)]

    def with_no_causes(ranks, *_):
        return residuals.Causes(*np.ones((2, len(ranks), 1)))

    monkeypatch.setattr(finding, "known_causes", with_no_causes)
    unadjusted = genera(fitted(table, batches=run))
    assert sorted(MOUTH) in unadjusted and len(unadjusted) > 1


def test_what_a_few_subjects_carry_is_a_set_only_if_their_samples_pass_for_subjects():
    table, metadata = cohort(subjects=14, visits=12, are_together=False)
    assert genera(fitted(table, groups=metadata["who"])) == []
    assert genera(fitted(table)) != []


def test_a_small_study_has_none_and_says_so():
    model = fitted(TABLE[:24])
    assert model.minor.empty and model.minor_sets.is_too_small
    with pytest.warns(LTNLDAWarning, match="too small"):
        assert minor_abundance(TABLE, model).to_dict("list") == {"other": [1] * len(TABLE)}


@pytest.mark.parametrize("as_proportions", [False, True])
def test_the_shares_of_new_samples_are_sums_of_their_members(model, as_proportions):
    new = cohort(seed=2)[0].iloc[::-1, 1:]
    new["k__Bacteria;f__Gemellaceae;g__Stranger"] = 50
    shares = new.div(new.sum(axis=1), axis=0)
    abundance = minor_abundance(shares if as_proportions else new, model)
    assert list(abundance) == ["minor-1", "minor-2", "other"]
    assert list(abundance.index) == list(new.index)
    for name, features in model.minor.groupby("subcommunity")["feature"]:
        np.testing.assert_allclose(abundance[name], shares[features].sum(axis=1), atol=1e-6)
    np.testing.assert_allclose(abundance.sum(axis=1), 1)
    with pytest.raises(InputError, match="same feature IDs"):
        minor_abundance(new.set_axis(range(new.shape[1]), axis=1), model)


def test_a_set_is_tested_as_a_whole_and_its_members_keep_their_rows(model):
    tests = associate_members(TABLE, model, METADATA, ["condition"]).set_index("feature")
    mouth = model.minor[model.minor["feature"].str.endswith(tuple(MOUTH))]
    (name,) = set(mouth["subcommunity"])
    (other,) = set(model.minor["subcommunity"]) - {name}
    assert (tests.loc[[name, *mouth["feature"]], "q"] < 0.01).all()
    assert tests.loc[name, "effect"] > 15 and tests.loc[other, "q"] > 0.05
