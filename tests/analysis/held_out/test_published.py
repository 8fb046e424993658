"""Published subcommunities, and samples that a model does not describe."""

import warnings

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    assign_reads,
    coarsen,
    fit_ltnlda,
    model_from_compositions,
    perplexity,
    predict,
    sample_fit,
)

from ...people import people

GENERA = ["Bacteroides", "Prevotella", "Blautia", "Dorea"]
PUBLISHED = pd.DataFrame(
    [[0.7, 0, 0.2, 0.1], [0.1, 0.8, 0.1, 0]], ["ES_Bact", "unassigned"], GENERA
)
SHARES = np.array([[0.25, 0.75], [0.9, 0.1]])
COUNTS = pd.DataFrame((SHARES @ PUBLISHED.to_numpy() * 10_000).round(), ["007", "b"], GENERA)


@pytest.mark.parametrize("tree", [None, "((Bacteroides,Prevotella),(Blautia,Dorea));"])
@pytest.mark.parametrize("scale", [[1, 1], [100, 100], [1000, 30], [0.003, 417.5]])
def test_any_units_give_the_same_model_with_its_names(scale, tree):
    model = model_from_compositions(PUBLISHED.mul(scale, axis=0), tree)
    pd.testing.assert_frame_equal(model.composition, PUBLISHED)
    found = predict(COUNTS, model)
    assert list(found) == list(PUBLISHED.index) and model.standing is None
    np.testing.assert_allclose(found, SHARES, atol=0.005 if tree is None else 0.2)


def test_species_are_added_up_to_the_models_genera_and_reads_are_assigned():
    model, halves = model_from_compositions(PUBLISHED), pd.concat([COUNTS / 2] * 2, axis=1)
    halves.columns = [
        f"k__Bacteria|g__{it}|s__{it}_{name}" for name in ("una", "altera") for it in GENERA
    ]
    np.testing.assert_allclose(predict(2 * halves, model), SHARES, atol=0.005)
    assert sample_fit(2 * halves, model)["unseen"].tolist() == [0, 0]
    counts, labels = assign_reads(COUNTS, model)
    np.testing.assert_allclose(counts, 10_000 * SHARES, atol=50)
    assert labels.tolist() == list(PUBLISHED.index)


@pytest.mark.parametrize(
    ("table", "says"),
    [
        (PUBLISHED.T, "looks transposed"),
        (
            pd.DataFrame(np.ones((9, 2)), [f"asv{at}" for at in range(9)], ["t1", "t2"]),
            "looks transposed",
        ),
        (PUBLISHED - 0.05, "negative"),
        (PUBLISHED.mul([1, 0], axis=0), "no members: 'unassigned'"),
    ],
)
def test_a_bad_table_is_named(table, says):
    with pytest.raises(InputError, match=says):
        model_from_compositions(table)


@pytest.mark.parametrize(
    "use",
    [
        lambda it: coarsen(it, 1),
        lambda it: perplexity(COUNTS, it),
        lambda it: it.sample_compositions(1),
    ],
)
def test_what_needs_samples_says_why_not(use):
    with pytest.raises(InputError, match="made from published compositions"):
        use(model_from_compositions(PUBLISHED))


def test_a_sample_with_nothing_known_is_atypical_and_stops_no_other():
    table = COUNTS.assign(Neisseria=0)
    table.loc["mouth"], table.loc["blank"] = [0, 0, 0, 0, 9], 0
    with pytest.warns(LTNLDAWarning, match="line of 75% is a default"):
        found = sample_fit(table, model_from_compositions(PUBLISHED))
    assert found["verdict"].tolist() == ["typical", "typical", "atypical", "atypical"]
    assert found["unseen"].tolist() == [0, 0, 1, 0]
    assert (
        sample_fit(table[["Neisseria"]], model_from_compositions(PUBLISHED))["explained"].sum() == 0
    )


def test_a_bloom_of_a_known_taxon_is_explained_only_up_to_five_times_its_share():
    bloom = pd.DataFrame([[700, 0, 200, 9100]], ["bloom"], GENERA)
    found = sample_fit(bloom, model_from_compositions(PUBLISHED)).loc["bloom"]
    assert found.tolist() == [pytest.approx(0.59, abs=0.01), 0, "atypical"]


def test_a_studys_own_line_passes_new_and_shallow_samples_and_flags_foreign_ones():
    table, tree, _, _ = people(subjects=240)
    model = fit_ltnlda(
        table[:180], tree, 3, effective_reads="auto", check_replication=True, random_seed=1
    )
    rng, new = np.random.default_rng(2), table[180:]
    shallow = new.apply(
        lambda row: rng.multinomial(100, row / row.sum()), axis=1, result_type="broadcast"
    )
    foreign = new.assign(stranger=5000)
    flagged = [
        (sample_fit(it, model)["verdict"] == "atypical").mean() for it in (new, shallow, foreign)
    ]
    assert model.typical_line > 0.8 and max(flagged[:2]) <= 0.1 and flagged[2] > 0.9
    with pytest.warns(LTNLDAWarning, match="Run sample-fit"):
        predict(foreign, model)
    with warnings.catch_warnings():
        warnings.simplefilter("error", LTNLDAWarning)
        predict(new, model)
