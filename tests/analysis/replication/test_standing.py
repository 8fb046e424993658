import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import LTNLDAWarning, Schedule, fit_lda, fit_ltnlda, tree_from_taxonomy
from q2_ltnlda.analysis.replication import standing
from q2_ltnlda.analysis.replication.cohesion import cohesion

from ...people import people, renamed, rival_sisters, shuffled

TABLE, TREE, _, GROUPS = people(subjects=120)
FIT = {"schedule": Schedule(60, 10, 6, 1, 4), "effective_reads": 300, "random_seed": 1}


def checked(table, tree, k, c=5, **more):
    return fit_ltnlda(table, tree, k, c, check_replication=True, **FIT, **more)


def codes(model):
    return [notice.code for notice in model.notices]


def test_true_subcommunities_are_groups_and_a_spare_one_does_not_remove_them():
    model = checked(TABLE, TREE, 3)
    assert list(model.standing.columns) == ["replication", "cohesion", "kind"]
    assert tuple(model.standing.index) == model.subcommunity_ids
    assert list(model.standing["kind"]) == ["group"] * 3
    generous = checked(TABLE, TREE, 4)
    kinds = generous.standing["kind"].value_counts()
    assert kinds["group"] == 3
    assert not {"does-not-replicate", "no-group"} & set(codes(generous))


def test_a_shuffled_study_replicates_but_has_no_group():
    with pytest.warns(LTNLDAWarning, match="Do not report these subcommunities as groups"):
        found = checked(shuffled(TABLE), TREE, 6).standing
    assert "single" in set(found["kind"]) <= {"single", "local"}


def test_one_taxon_is_single_beside_a_group():
    model = checked(*rival_sisters(), 3, 1)
    is_one_taxon = model.average_composition.max(axis=1) > 0.9
    assert model.standing["kind"].equals(is_one_taxon.map({True: "single", False: "group"}))


def test_the_species_of_one_genus_are_no_group(monkeypatch):
    rng = np.random.default_rng(1)
    names = [f"k__Bacteria;g__G{at // 4};s__s{at}" for at in range(48)]
    shares = np.repeat(rng.lognormal(0, 1.5, (120, 12)) / np.arange(1, 13), 4, axis=1)
    table = pd.DataFrame([rng.multinomial(5000, row / row.sum()) for row in shares], columns=names)
    tree = tree_from_taxonomy(table=table)
    assert "group" not in set(checked(table, tree, 4, 1).standing["kind"])
    # The negative control takes the leading feature alone for the leading taxon.
    monkeypatch.setattr(standing, "leading_taxa", lambda _, it: np.eye(48)[it.argmax(1)] > 0)
    assert "group" in set(checked(table, tree, 4, 1).standing["kind"])


def test_a_fit_that_was_not_checked_has_no_standing_and_the_check_changes_no_estimate():
    plain = fit_ltnlda(TABLE, TREE, 3, **FIT)
    assert plain.standing is None and plain.abundance.equals(checked(TABLE, TREE, 3).abundance)


def test_names_and_order_play_no_part():
    first, second = (
        checked(table, TREE, 4, groups=groups)
        for table, groups in ((TABLE, GROUPS), renamed(TABLE, GROUPS))
    )
    assert first.standing.equals(second.standing)


def test_plain_lda_is_judged_too():
    model = fit_lda(TABLE, 3, check_replication=True, **FIT)
    assert list(model.standing["kind"]) == ["group"] * 3


def test_the_subject_is_the_unit_of_evidence():
    by_subject = np.random.default_rng(1).normal(0.35, 1, 25)
    subject = np.repeat(np.arange(25), 16)
    grouped, loose = (
        cohesion(by_subject[subject][None], it, np.ones(400)) for it in (subject, np.arange(400))
    )
    assert grouped.value == pytest.approx(by_subject.mean())
    assert grouped.standard_error == pytest.approx(by_subject.std() / 5)
    assert grouped.standard_error == pytest.approx(4 * loose.standard_error)


@pytest.mark.parametrize(
    ("replication", "found", "kind"),
    [(0.4, (0.9, 0), "local"), (0.6, (0.2, 0), "single"), (0.6, (0.4, 0.2), "single")],
)
def test_what_falls_short_of_a_group(replication, found, kind):
    assert standing.kind_of(replication, *found) == kind
    assert standing.kind_of(0.6, 0.4, 0.1) == "group"
