"""The summary, driven in a browser."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import InputError, Schedule, fit_ltnlda, perplexity
from q2_ltnlda.reports.summary import write_summary

from ..browser import LEGIBILITY, Report
from .conftest import HOSTILE, QUICK

pytestmark = pytest.mark.xdist_group("browser")
FIGURES = (
    "structure overview ordination along composition tree traces convergence agreement sample-fit "
    "held-out groups"
)
AS_TEXT = {"dtype": {"sample-id": str}, "keep_default_na": False, "na_values": [""]}


@pytest.fixture(scope="module")
def held_out(study, model):
    return perplexity(study[0][:8], model, schedule=Schedule(10, 10, 1), random_seed=1)


@pytest.fixture(scope="module")
def opened(open_report, model, taxonomy, metadata, held_out):
    return open_report(write_summary, model, taxonomy, metadata, held_out)


@pytest.fixture
def report(opened):
    yield opened
    assert (opened.errors, opened.outside) == ([], [])


def by_sample(table):
    return table.set_index(table["sample-id"].str.removeprefix("'"))


def test_the_first_screen_has_the_three_answers_and_the_figure(report, model):
    start = report.frame.inner_text("#answers")
    assert "The largest is Subcommunity 1 (led by" in start
    assert "independent chains found this solution" in start
    assert "qiime ltnlda associate --i-abundance" in start and "--p-adjust-for subject" in start
    box = report.frame.locator("#structure .plot").bounding_box()
    assert box["y"] + box["height"] <= 800
    cards, leader = report.frame.locator(".card").all_inner_texts(), model.abundance.idxmax(axis=1)
    for card, (name, share) in zip(cards, model.abundance.mean().items()):
        assert f"{share:.0%}" in card and f"The largest in {(leader == name).sum()} sample" in card
    assert "random seed 1" in report.frame.inner_text("#methods")


@pytest.mark.parametrize(
    ("figure", "menu", "option"),
    [
        ("structure", "Group by", "subject"),
        ("structure", "Sort by", "sample ID"),
        ("along", "Shade by", "(none)"),
        ("along", "Subject", "bob"),
        ("groups", "Group by", "day"),
        ("composition", "Subcommunity", 1),
        ("ordination", "Colour by", "subject"),
        ("overview", "Taxa", "Feature"),
        ("composition", "Order by", "how distinctive"),
        ("composition", "Rank", "Genus"),
        ("tree", "Subcommunity", 2),
        ("traces", "Show", "Mean share of subcommunity-2"),
    ],
)
def test_a_control_changes_its_plot(report, figure, menu, option):
    plot = f"document.querySelector('#{figure} .plot')"
    drawn = f"JSON.stringify([{plot}.data, {plot}.layout.shapes])"
    before = report.frame.evaluate(drawn)
    report.choose(figure, menu, option)
    assert report.frame.evaluate(drawn) != before


@pytest.mark.parametrize("figure", FIGURES.split())
def test_a_figure_is_explained_and_downloads(report, figure):
    assert report.frame.inner_text(f"#{figure} figcaption").strip().count(". ") == 0
    assert ElementTree.parse(report.download(figure, "SVG")).getroot().tag.endswith("svg")
    assert len(report.numbers(figure)) >= 2


def test_a_png_downloads(report):
    assert report.download("structure", "PNG").read_bytes().startswith(b"\x89PNG")


def test_abundances_download_with_every_sample_in_the_order_shown(report, model):
    report.choose("structure", "Group by", "subject")
    report.choose("structure", "Sort by", "day")
    table = by_sample(report.numbers("structure", **AS_TEXT))
    expected = model.abundance
    np.testing.assert_allclose(table.loc[expected.index, expected.columns], expected, rtol=1e-5)
    assert table["day"].tolist()[:14] == list(range(1, 15))
    assert "no value" in report.plot("structure")


def test_intervals_download_for_one_subject(report, model):
    report.choose("along", "Subject", "ann")
    table = by_sample(report.numbers("along", **AS_TEXT)).query("subcommunity == 'subcommunity-2'")
    upper = table.loc[list(model.sample_ids[:15]), "upper"]
    np.testing.assert_allclose(upper, model.abundance_estimate.upper[:15, 1], rtol=1e-5)
    assert "1 of these samples have no value" in report.text


def test_compositions_download_by_rank(report, model, taxonomy):
    report.choose("composition", "Subcommunity", 0)
    report.choose("composition", "Rank", "Phylum")
    shares = report.numbers("composition", index_col="label")["share"]
    members = taxonomy.index[taxonomy.str.contains("p__P1")]
    assert shares["P1"] == pytest.approx(model.average_composition.iloc[0][members].sum(), rel=1e-5)
    assert shares.sum() == pytest.approx(1, rel=1e-4)


def test_only_variances_that_the_data_inform_are_shown(report, model):
    report.choose("tree", "Subcommunity", 0)
    variance, fitted = report.numbers("tree")["variance"], model.tree_parameters
    informed = ~model.tree.is_upper(5) & (fitted.informing_samples[0] >= 5)
    assert variance.notna().tolist() == informed.tolist()
    np.testing.assert_allclose(variance.dropna(), fitted.node_variance[0, informed], rtol=1e-5)
    assert report.numbers("substitutions")["Samples behind it"].min() >= 5


def test_users_text_stays_text(report):
    report.choose("structure", "Group by", "diet")
    report.choose("groups", "Group by", HOSTILE[0])
    assert "&lt;b&gt;bold&lt;/b&gt;</text>" in report.plot("structure")
    assert all(text in report.frame.text_content("#tree") for text in HOSTILE)
    assert report.frame.locator("main b, main img, main script").count() == 0
    for owner in (*FIGURES.split(), "substitutions"):
        cells = report.numbers(owner, dtype=str, header=None).stack().dropna()
        assert not cells.str.startswith(("=", "+", "@")).any()
    assert {"'=cmd()", "001", "1e5"} <= set(report.numbers("structure", **AS_TEXT)["sample-id"])


def test_it_fits_a_laptop_and_a_menu_answers_the_keyboard(report):
    assert report.frame.evaluate("document.documentElement.scrollWidth") <= 1280
    report.choose("composition", "Subcommunity", 0)
    report.frame.press('#composition select[aria-label="Subcommunity"]', "ArrowDown")
    report.frame.wait_for_selector('#composition .plot :text("Share of subcommunity-2")')
    assert report.numbers("composition")["subcommunity"][0] == "subcommunity-2"


def test_an_lda_model_without_taxonomy_or_columns_opens_in_a_frame(
    browser, lda, metadata, tmp_path
):
    write_summary(tmp_path, lda, None, metadata[[]])
    (tmp_path / "host.html").write_text(
        '<link rel="icon" href="data:,"><iframe src="index.html" width="1100" height="700" '
        'sandbox="allow-scripts allow-downloads"></iframe>'
    )
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            report = Report(browser, f"http://127.0.0.1:{server.server_port}/host.html", True)
            assert len(report.numbers("structure")) == 30
        finally:
            server.shutdown()
    assert "no tree to show" in report.text
    assert (report.errors, report.outside) == ([], [])


def test_the_smallest_model_opens(open_report, study):
    model = fit_ltnlda(study[0].iloc[:1, :2] + 1, study[1], 1, 1, schedule=Schedule(0, 1, 1, 1, 1))
    report = open_report(write_summary, model)
    assert "This fit has not been checked" in report.text
    assert (report.errors, report.outside) == ([], [])


@pytest.mark.parametrize(
    ("heterogeneity", "name", "has_tree"),
    [
        ("none", "LTN-LDA without random effects", False),
        ("block", "Block LTN-LDA", True),
        ("dirichlet-tree", "DTM-LDA", True),
    ],
)
def test_the_other_models_open_under_their_own_names(
    open_report, study, heterogeneity, name, has_tree
):
    model = fit_ltnlda(*study, 2, heterogeneity=heterogeneity, **QUICK)
    report = open_report(write_summary, model)
    assert f"({name}; LeBlanc" in report.text
    assert ("no tree to show" not in report.text) == has_tree
    assert ("C = 5" in report.frame.inner_text("#methods")) == (heterogeneity == "block")
    assert (report.errors, report.outside) == ([], [])


def test_another_models_perplexity_is_refused(lda, held_out, tmp_path):
    with pytest.raises(InputError, match="scored with another model"):
        write_summary(tmp_path, lda, perplexity=held_out)


def test_a_card_sums_namesakes_and_opens_on_the_features(open_report, model):
    report = open_report(write_summary, model, pd.Series("g__Blautia", list(model.feature_ids)))
    assert report.text.count("Blautia\n100%") == 3
    before = report.frame.inner_text(".card").count("Blautia (feature-")
    report.frame.click(".card summary")
    assert report.frame.inner_text(".card").count("Blautia (feature-") == before + 8
    assert report.frame.locator("#along, #groups").count() == 0


def test_a_figure_downloads_after_the_window_is_resized(report):
    report.page.set_viewport_size({"width": 1000, "height": 800})
    report.frame.wait_for_function("document.querySelector('#groups .plot svg').clientWidth < 1000")
    report.page.set_default_timeout(20_000)
    picture = ElementTree.parse(report.download("groups", "SVG")).getroot()
    report.page.set_default_timeout(120_000)
    report.page.set_viewport_size({"width": 1280, "height": 800})
    assert float(picture.get("height")) > 100


def test_the_first_figure_downloads_with_its_legend_and_a_caption(report):
    text = "".join(ElementTree.parse(report.download("structure", "SVG")).getroot().itertext())
    assert text.count("Led by") + text.count("Marked by") == 3
    assert "Microbial subcommunities in 30 samples." in text


def test_taxa_are_italic_and_shortened_and_no_text_collides(open_report, model, metadata):
    names = [f"Pseudoflavonifractor_capillosus{'abcdefghijklmnop'[at]}" for at in range(16)]
    taxonomy = pd.Series(names, model.feature_ids).map("k__Bacteria|s__{}".format)
    report = open_report(write_summary, model, taxonomy, metadata[["subject", "day"]])
    assert report.frame.locator(".member i").first.inner_text().startswith("P. capillosus")
    assert "_capillosus" not in report.text and report.illegible() == []
    report.frame.add_style_tag(content="h1 { margin-bottom: -40px } .leader { width: 30px }")
    faults = " ".join(report.frame.evaluate(LEGIBILITY))
    assert "overlaps" in faults and "is broken" in faults


VIEWER = """<link rel="icon" href="data:,"><script>
navigator.serviceWorker.register("/worker.js");
navigator.serviceWorker.ready.then(() => (location.href = "/unzipped/index.html"));
</script>"""
WORKER = """self.addEventListener("fetch", (event) => {
  const { url } = event.request;
  if (url.includes("/unzipped/")) event.respondWith(fetch(url.replace("/unzipped/", "/files/")));
});"""


def test_files_download_where_only_a_service_worker_has_them(browser, model, tmp_path):
    """So it is in view.qiime2.org, whose server knows nothing of the visualization."""
    (tmp_path / "files").mkdir()
    write_summary(tmp_path / "files", model)
    (tmp_path / "viewer.html").write_text(VIEWER)
    (tmp_path / "worker.js").write_text(WORKER)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_page() as page:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/viewer.html")
            for name in ("members.tsv", "worst-described.tsv"):
                with page.expect_download(timeout=60_000) as started:
                    page.click(f'a[href="{name}"]', timeout=60_000)
                assert started.value.path().read_bytes() == (tmp_path / "files" / name).read_bytes()
        finally:
            server.shutdown()
