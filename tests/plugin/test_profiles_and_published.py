"""Importing profilers' tables, and published subcommunities, through the framework."""

import gzip

import numpy as np
import pandas as pd
import pytest
from qiime2 import Artifact, Metadata
from qiime2.plugin import ValidationError

from q2_ltnlda import InputError, Model, model_from_compositions, read_profiles
from q2_ltnlda.results.held_out import SampleFit

from ..analysis.held_out.test_published import COUNTS, PUBLISHED
from ..conftest import INPUTS
from .made_up_models import assert_same
from .small_study import TINY_SCHEDULE, table_of, tree_of


def imported(path, kind):
    table = Artifact.import_data(f"FeatureTable[{kind}]", str(path), "TaxonomicProfilesFormat")
    return table.view(pd.DataFrame)


@pytest.mark.parametrize("name", ["bracken-combined", "metaphlan4-unclassified"])
def test_a_profile_imports_as_shares_and_as_counts_only_if_it_has_them(name, tmp_path):
    (path := tmp_path / "table.gz").write_bytes(
        gzip.compress((INPUTS / f"{name}.tsv").read_bytes())
    )
    values = read_profiles(path)
    np.testing.assert_allclose(
        imported(path, "RelativeFrequency"), values.div(values.sum(axis=1), axis=0)
    )
    if name == "bracken-combined":
        assert imported(path, "Frequency").equals(values.astype(float))
    else:
        with pytest.raises(ValidationError, match="it has no counts"):
            imported(path, "Frequency")


def test_percentages_short_of_100_are_told_from_estimated_counts_by_their_type(actions):
    rows = pd.DataFrame([[40, 10, 30], [7.5, 22.5, 30], [0, 12.5, 37.5]], [*"xyz"], [*"abc"])
    shares = Artifact.import_data("FeatureTable[RelativeFrequency]", rows)
    assert not actions["fit_lda"](shares, 2, **TINY_SCHEDULE).model.view(Model).has_depth
    with pytest.raises(InputError, match="import them as RelativeFrequency"):
        actions["fit_lda"](table_of(rows), 2, **TINY_SCHEDULE)


def test_another_file_is_refused_with_its_line():
    with pytest.raises(ValidationError, match="line 2 starts with 'subcommunity-1'"):
        imported(INPUTS / "coded-abundance.tsv", "Frequency")


@pytest.mark.parametrize("newick", [None, "((Bacteroides,Prevotella),(Blautia,Dorea));"])
def test_a_published_model_is_stored_whole_and_goes_into_the_actions(actions, newick):
    (model,) = actions["model_from_compositions"](table_of(PUBLISHED), newick and tree_of(newick))
    model.validate("max")
    assert_same(model.view(Model), model_from_compositions(PUBLISHED, newick))
    table = table_of(COUNTS)
    assert list(actions["predict"](table, model).abundance.view(pd.DataFrame)) == list(
        PUBLISHED.index
    )
    (fit,) = actions["sample_fit"](table, model)
    fit.validate("max")
    frame = fit.view(Metadata).to_dataframe()
    assert list(frame) == ["explained", "unseen", "verdict"] and list(frame.index) == ["007", "b"]
    with pytest.raises(InputError, match="Give a second model"):
        actions["compare"]([model])


def test_compositions_are_imported_as_published(actions):
    path, kind = str(INPUTS / "vaginal-types.tsv"), "FeatureTable[RelativeFrequency]"
    (model,) = actions["model_from_compositions"](
        Artifact.import_data(kind, path, "CompositionsFormat")
    )
    assert model.view(Model).composition.loc["crispatus", "Lactobacillus_iners"] == pytest.approx(
        0.03
    )
    with pytest.raises(ValidationError, match="Import compositions as"):
        Artifact.import_data("FeatureTable[Frequency]", path, "CompositionsFormat")


def test_the_reasons_are_stored_with_the_verdicts(actions):
    (model,) = actions["model_from_compositions"](table_of(PUBLISHED))
    (fit,) = actions["sample_fit"](table_of(COUNTS.assign(Neisseria=[0, 30_000])), model)
    assert fit.view(SampleFit).why_atypical == {
        "b": "It has 75.0% Neisseria, which the model lacks."
    }


def test_compositions_with_any_letters_make_a_model(actions, tmp_path):
    (path := tmp_path / "types.csv").write_text(
        "t,Typ ä,β\nDorea,1,0\nBlautia,1,1\nRothia,0,5", "utf-8"
    )
    table = Artifact.import_data("FeatureTable[RelativeFrequency]", str(path), "CompositionsFormat")
    names = actions["model_from_compositions"](table).model.view(Model).names
    assert names in (("Typ ä", "β"), ("Typ a", "_u03b2"))
