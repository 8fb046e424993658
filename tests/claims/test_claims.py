"""Each study is analysed once, by the real command. Then each page's claims are checked."""

import re
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from qiime2 import Artifact, Metadata, Visualization
from qiime2.sdk import PluginManager

from q2_ltnlda import model_from_compositions

from ..browser import Report
from ..conftest import STUDIES
from . import association, matching, measurements, members, minor, summary, tracking
from .invented import INVENTED
from .real import real, real_names

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def _cases():
    for name in [*INVENTED, *real_names(STUDIES)]:
        speed = [] if name in INVENTED else [pytest.mark.slow]
        yield pytest.param(name, marks=[pytest.mark.xdist_group(f"claims-{name}"), *speed])


@pytest.fixture(scope="module", params=list(_cases()))
def study(request, tmp_path_factory):
    folder, name = tmp_path_factory.mktemp(request.param), request.param
    made = INVENTED[name](folder) if name in INVENTED else real(STUDIES, name, folder)
    made.analyze()
    return made


@pytest.fixture(scope="module")
def actions():
    return PluginManager().plugins["ltnlda"].actions


@pytest.fixture
def opened(browser, study):
    """Give a function from a visualization to its open page and its folder."""
    reports = []

    def open_page(visualization):
        folder = Path(tempfile.mkdtemp(dir=study.folder))
        visualization.export_data(str(folder))
        reports.append(Report(browser, (folder / "index.html").as_uri()))
        return reports[-1], folder

    yield open_page
    for report in reports:
        report.page.close()
    assert not [error for report in reports for error in report.errors]


def assert_none(faults):
    assert not faults, "\n".join(faults[:30])


def test_the_summary_and_the_closing_lines(study, opened, actions):
    report, folder = opened(Visualization.load(str(study.output("summary.qzv"))))
    cards = summary.cards_of(report)
    assert list(study.abundance) == sorted(cards, key=lambda name: int(name.split("-")[1]))
    words = len(report.text.split())
    assert_none(
        [
            *[f"the summary has {words} words"] * (words > study.most_words),
            *summary.members(study, cards),
            *summary.names(study, cards),
            *summary.one_composition(study, folder),
            *summary.sample_compositions(study, actions),
            *summary.where_each_is(study, cards),
            *summary.first_screen(study, report, cards),
            *summary.methods(study, report),
            *summary.relatives(study, report),
            *summary.first_figure(study, report, cards),
            *minor.cards(study, report, folder, actions),
            *matching.supplement(study, folder),
            *summary.next_command(study, report),
        ]
    )


def _asked(study, question, **more):
    """No taxonomy is given: the model has it."""
    return {
        "model": Artifact.load(str(study.output("model.qza"))),
        "metadata": Metadata.load(str(study.folder / "metadata.tsv")),
        "subject": None if study.subject in (question.adjust_for or []) else study.subject,
        **question._asdict(),
        **more,
    }


def _members_changing(folder):
    return re.findall(r"(\d+)% is their members", (folder / "index.html").read_text("utf-8"))


def _faults_of(study, question, opened, actions):
    abundance, table = (
        Artifact.load(str(it)) for it in (study.output("abundance.qza"), study.folder / "table.qza")
    )
    whole, folder = opened(actions["associate"](abundance, **_asked(study, question))[0])
    samples, tests = (
        whole.frame.evaluate("REPORT.samples"),
        pd.read_table(folder / "associations.tsv"),
    )
    texts = whole.frame.locator("#findings li").all_inner_texts()
    yield from association.sentences(study, question, texts, samples, tests)
    yield from association.effects(study, samples, tests)
    yield from association.curves(study, question, whole, samples)
    yield from association.omitted_batches(study, question, whole, samples)

    report, folder = opened(actions["associate_members"](table, **_asked(study, question))[0])
    of_members = pd.read_table(
        folder / "members.tsv", dtype={"feature": str, "name": str, "group": str, "baseline": str}
    )
    texts = report.frame.locator("#findings > ul:not(.findings) li").all_inner_texts()
    yield from association.sentences(study, question, texts, samples, tests)
    yield from members.findings(study, question, report, samples, of_members)
    yield from members.minor_as_one(study, report, of_members)
    yield from members.sizes(study, question, samples, of_members)
    yield from members.effects(study, question, report, samples, of_members)
    yield from members.bars(study, question, report, samples)
    yield from members.cautions(report, whole)
    levels = [term for term in tests["term"].unique() if "::" in term and "*" not in term]
    if len(levels) > 1:
        turned = actions["associate_members"](
            table, **_asked(study, question, reference_levels=levels[-1:])
        )
        shares = _members_changing(folder), _members_changing(opened(turned[0])[1])
        if all(shares) and len(shares[0]) == len(shares[1]) and shares[0] != shares[1]:
            yield f"the share that is members changing depends on the baseline: {shares}"


def test_both_pages_of_tests(study, opened, actions):
    assert_none(
        [fault for it in study.questions for fault in _faults_of(study, it, opened, actions)]
    )


def test_the_page_of_courses(study, opened, actions):
    if study.course is None:
        pytest.skip("no subject is followed in this study")
    table, model = (
        Artifact.load(str(it)) for it in (study.folder / "table.qza", study.output("model.qza"))
    )
    metadata = Metadata.load(str(study.folder / "metadata.tsv"))
    report, folder = opened(actions["track"](table, model, metadata, **study.course._asdict())[0])
    listed = Metadata.load(str(folder / "changes.tsv")).to_dataframe()
    visits = tracking.Visits(study, study.course)
    assert_none(
        [
            *tracking.changes(visits, report, listed),
            *tracking.differences(visits, report, listed),
            *tracking.flows(visits, report),
            *tracking.falls(visits, report, study.model),
            *tracking.transplants(visits, report, listed),
        ]
    )


def test_the_page_of_matches(study, opened, actions):
    of_summary, folder = opened(Visualization.load(str(study.output("summary.qzv"))))
    published = model_from_compositions(matching.as_published(folder))
    models = [
        Artifact.load(str(study.output("model.qza"))),
        Artifact.import_data("LTNLDAModel", published),
    ]
    cards = {card["id"]: card for card in of_summary.frame.evaluate("REPORT.subcommunities")}
    assert_none([*matching.page(study, *opened(actions["compare"](models)[0]), cards)])


def test_the_page_of_measurements(study, opened, actions):
    numbers = measurements.invent(study)
    (visualization,) = actions["associate_measurements"](
        Artifact.load(str(study.output("abundance.qza"))),
        Metadata(numbers),
        model=Artifact.load(str(study.output("model.qza"))),
        metadata=Metadata.load(str(study.folder / "metadata.tsv")),
        subject=study.subject,
    )
    report, folder = opened(visualization)
    tests = pd.read_table(folder / "measurements.tsv")
    checks = measurements.sentences, measurements.figures
    assert_none([fault for check in checks for fault in check(study, numbers, report, tests)])
