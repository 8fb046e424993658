"""Every page, for every real study."""

import pytest

from benchmarks import studies as real
from benchmarks.real import commands
from q2_ltnlda import Model, Tuning, coarsen, model_from_compositions
from q2_ltnlda.api.held_out import predict_as_fitted
from q2_ltnlda.questions.association.covariates import ask
from q2_ltnlda.questions.association.effects import estimate_effects
from q2_ltnlda.questions.members.testing import estimate_members
from q2_ltnlda.reports.association import write_association
from q2_ltnlda.reports.comparison import write_comparison
from q2_ltnlda.reports.members import write_members
from q2_ltnlda.reports.summary import write_summary
from q2_ltnlda.reports.tuning import write_tuning_plot

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]
# Covariates, adjust_for and curves.
QUESTIONS = {
    "antibiotics": ("condition", "ind", None),
    "brooks-mocks": (["mixture_type", "num_species"], None, None),
    "crc-cohorts": (["condition", "study", "age"], "gender", None),
    "ecam": ("delivery*month", "diet", "month"),
    "gut-lifespan": ("age_years", "cohort", "age_years"),
    "hmp-v35": ("bodysite", None, None),
    "ibs-mars": ("study_group*age_years", "gender", None),
    "moving-pictures": ("body-site", "subject", None),
    "patient-f": ("time", None, "time"),
    "ravel-cst": (["pH", "Nugent_score_category"], "Ethnic_Group", "pH"),
    "two-primers": ("primers*bodysite", None, None),
    "vaginal-pregnancy": ("Outcome*GWcoll", "Cohort", None),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_no_text_overlaps_or_is_cut(studies, open_report, name):
    model, tuning = commands.output(name, "model", Model), commands.output(name, "tuning", Tuning)
    taxonomy = real.taxonomy(name) if (studies / name / "taxonomy.qza").exists() else None
    metadata, (covariates, *more) = real.metadata(name), QUESTIONS[name]
    asked = covariates, real.subject_column(name), None, *more
    members = estimate_members(
        real.frame(name), model, metadata, ask(*asked), taxonomy, predict_as_fitted
    )
    pages = {
        "summary": (write_summary, model, taxonomy, metadata),
        "tuning": (write_tuning_plot, tuning),
        "association": (
            write_association,
            estimate_effects(model.abundance, metadata, *asked),
            model,
            taxonomy,
        ),
        "members": (write_members, members, model, taxonomy),
        "comparison": (write_comparison, [coarsen(model, 2), model], taxonomy, metadata),
        "published": (write_summary, model_from_compositions(model.composition), taxonomy),
    }
    faults = []
    for page, contents in pages.items():
        report = open_report(*contents)
        if page == "summary":
            box = report.frame.locator("#structure .plot").bounding_box()
            faults += [
                f"the first figure ends at {it}" for it in [box["y"] + box["height"]] if it > 800
            ]
        faults += [f"{page}, {it}" for it in report.illegible() + report.errors]
        report.page.close()
    assert not faults, "\n".join(faults)
