"""Members that change are told from subcommunities that do."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    associate,
    associate_members,
    model_from_compositions,
    predict,
)
from q2_ltnlda.api.held_out import predict_as_fitted
from q2_ltnlda.questions.association.covariates import ask
from q2_ltnlda.questions.members import testing
from q2_ltnlda.questions.members.ranks import tests_of_ranks as rank_tests

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")

FEATURES = [f"f{at:02}" for at in range(40)]
# Neighbours share a genus. Each subcommunity has twenty features, from common to rare.
TAXONOMY = pd.Series([f"k__Bacteria; g__Genus{at // 2}" for at in range(40)], FEATURES)
SHARES = np.kron(np.eye(2), 0.65 ** np.arange(20))
SHARES /= SHARES.sum(axis=1, keepdims=True)
MODEL = model_from_compositions(pd.DataFrame(SHARES, ["one", "two"], FEATURES))


def cohort(seed=2, grows=0.0, case_reads=5000):
    rng, is_case = np.random.default_rng(seed), np.arange(80) % 2 == 1
    first = rng.uniform(0.1, 0.6, 80) + grows * is_case
    shares = np.column_stack([first, 1 - first]) @ SHARES * rng.lognormal(0, 0.4, (80, 40))
    reads = np.where(is_case, case_reads, 5000)
    counts = rng.multinomial(reads, shares / shares.sum(axis=1, keepdims=True))
    table = pd.DataFrame(counts, [f"s{at:02}" for at in range(80)], FEATURES)
    columns = {"status": np.where(is_case, "case", "control"), "age": rng.random(80)}
    return table, pd.DataFrame(columns, table.index)


def swapped():
    table, metadata = cohort()
    moved = (0.8 * table["f02"] * (metadata["status"] == "case")).astype(int)
    return table.assign(f02=table["f02"] - moved, f03=table["f03"] + moved), metadata


def members_of(table, metadata, covariates="status", **more):
    question = ask(covariates, None, **more)
    return testing.estimate_members(table, MODEL, metadata, question, TAXONOMY, predict_as_fitted)


def test_a_relative_that_takes_anothers_place_is_one_finding():
    table, metadata = swapped()
    found = associate_members(table, MODEL, metadata, "status", taxonomy=TAXONOMY)
    assert list(found) == [*associate(predict(table, MODEL), metadata, "status"), "feature"]
    clear = found[found["q"] <= 0.05].set_index("feature")
    assert np.sign(clear["effect"]).to_dict() == {"f02": -1, "f03": 1}
    assert set(clear["subcommunity"]) == {"one"}
    assert found.attrs["replacements"] == [("status::case", "f03", "f02")]
    assert found.attrs["from-members"]["status"] > 0.8


def test_a_subcommunity_that_grows_gives_no_member_unless_its_abundance_is_ignored():
    tests = [members_of(*cohort(seed, grows=0.3)) for seed in range(20)]
    plain = [rank_tests(it.design, it.design.matrix, it.taxa) for it in tests]
    assert np.mean([it.table["q"].min() <= 0.05 for it in tests]) <= 0.1
    assert all(it["q"].min() <= 0.05 for it in plain)
    table, metadata = cohort(grows=0.3)
    assert associate_members(table, MODEL, metadata, "status").attrs["from-members"]["status"] < 0.1


@pytest.mark.parametrize("as_proportions", [False, True])
def test_a_rare_taxon_that_the_model_lacks_is_found_with_its_genus(as_proportions):
    table, metadata = cohort()
    rng = np.random.default_rng(2)
    is_carrier = rng.random(80) < np.where(metadata["status"] == "case", 0.6, 0.03)
    table = table.assign(new=2 * is_carrier, newer=1 * (rng.random(80) < 0.1))
    table = table.div(table.sum(axis=1), axis=0) if as_proportions else table
    taxonomy = pd.Series("k__Bacteria; g__Fusobacterium", ["new", "newer"])
    found = associate_members(table, MODEL, metadata, "status", taxonomy=taxonomy)
    assert set(found.query("q <= 0.001")["feature"]) == {"new", "Bacteria; Fusobacterium (all)"}


@pytest.mark.parametrize("as_proportions", [False, True])
def test_shallow_cases_give_no_finding_as_they_would_unthinned(as_proportions):
    table, metadata = cohort(case_reads=200)
    table = table.div(table.sum(axis=1), axis=0) if as_proportions else table
    with pytest.warns(LTNLDAWarning, match="The sequencing depth goes with 'status'"):
        assert associate_members(table, MODEL, metadata, "status")["q"].min() > 0.05
    tests = members_of(table, metadata)
    whole = testing.candidates_of(testing.usable_table(table)[0], MODEL, None, tests.design.subject)
    assert rank_tests(tests.design, tests.design.matrix, whole)["q"].min() < 0.001


def test_curves_and_interactions_have_a_row_for_each_taxon():
    table, metadata = cohort()
    table["f10"] += (100 * np.sin(np.pi * metadata["age"]) ** 2).astype(int)
    found = associate_members(table, MODEL, metadata, "status*age", curves="age")
    assert list(found["term"].unique()) == ["status::case", "age", "status::case*age"]
    assert found.query("q <= 0.001")[["term", "feature"]].to_numpy().tolist() == [["age", "f10"]]


@pytest.mark.parametrize(
    "asked",
    [
        {"covariates": "Status"},
        {"covariates": "status", "adjust_for": "kit"},
        {"covariates": "status", "curves": "status"},
        {"covariates": "status", "subject": "kit"},
    ],
)
def test_bad_input_gets_the_messages_of_associate(asked):
    table, metadata = cohort()
    metadata, messages = metadata.assign(kit=metadata["status"]), set()
    for action, given in (
        (associate, [predict(table, MODEL)]),
        (associate_members, [table, MODEL]),
    ):
        with pytest.raises(InputError) as caught:
            action(*given, metadata, **asked)
        messages.add(str(caught.value))
    assert len(messages) == 1


def test_the_order_of_the_table_changes_nothing():
    table, metadata = cohort(case_reads=500)
    one, other = (
        associate_members(it, MODEL, metadata, "status") for it in (table, table.iloc[::-1, ::-1])
    )
    pd.testing.assert_frame_equal(one, other)


def bloomed(seed):
    """One feature comes to fill half of each case."""
    table, metadata = cohort(seed)
    rng, shares = np.random.default_rng(seed), table / 5000
    shares["f03"] += metadata["status"] == "case"
    counts = rng.multinomial(5000, shares.div(shares.sum(axis=1), axis=0))
    return pd.DataFrame(counts, table.index, FEATURES), metadata


def test_a_bloom_makes_no_other_taxon_fall_unless_it_is_left_in(monkeypatch):
    def others_found(seed):
        found = members_of(*bloomed(seed)).table.query("q <= 0.05")["feature"]
        return bool(set(found) - {"f03", "Bacteria; Genus1 (all)"})

    assert np.mean([others_found(seed) for seed in range(20)]) <= 0.1
    monkeypatch.setattr(testing, "blooming_features", lambda _, taxa, __: np.zeros(taxa.features))
    assert np.mean([others_found(seed) for seed in range(20)]) > 0.25
