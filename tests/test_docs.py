"""The docs are current, their links lead somewhere, and their commands run."""

import importlib
import os
import re
import shutil
import subprocess
import sysconfig

import pandas as pd
import pytest
from qiime2 import Artifact, Visualization

from docs import reference
from q2_ltnlda import Model, matched_distance
from q2_ltnlda.actions.outputs import as_biom

from .conftest import CHECKOUT
from .people import people

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (CHECKOUT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_action_reference_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.render(), "run `make reference`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.slow
def test_the_library_example():
    names = {}
    exec(blocks("library.md", "python")[0], names)
    model, study = names["model"], names["study"]
    assert model.settings.k == 4
    all_average = 0 * study.abundance + study.abundance.mean()
    by_chance = matched_distance(all_average, study.abundance)
    assert matched_distance(model.abundance, study.abundance) < by_chance


@pytest.mark.slow
def test_the_tutorial(studies, tmp_path, monkeypatch):
    download, *commands = blocks("tutorial.md", "sh")
    for file in (studies / "moving-pictures").iterdir():
        assert file.name in download
        shutil.copyfile(file, tmp_path / file.name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    subprocess.run(["bash", "-e", "-c", "\n".join(commands)], check=True)
    names = {}
    exec(blocks("tutorial.md", "python")[0], names)

    model = Artifact.load("analysis/model.qza").view(Model)
    assert model.climb.has_converged and list(model.standing["kind"]) == ["group"] * 3
    pd.testing.assert_frame_equal(names["found"].model.view(Model).abundance, model.abundance)
    leading = names["by_site"].idxmax(axis=1)
    assert leading["left palm"] == leading["right palm"]
    assert leading.nunique() == len(names["by_site"].columns) == 3
    names["tested"].visualization.export_data("tested")
    tested = pd.read_table("tested/associations.tsv", index_col=["term", "subcommunity"])
    assert tested.loc[("body-site::tongue", leading["gut"]), "effect"] < -90
    Visualization.load("members.qzv").export_data("members")
    clearest = pd.read_table("members/members.tsv").iloc[0]
    assert clearest["name"].startswith("Bacteroides") and clearest["effect"] < 0
    assert clearest["q"] > 0.05
    assert tested.loc["days-since-experiment-start", "q"].min() > 0.05


def merged_profile(table):
    """Write percentages at every rank, as MetaPhlAn does."""
    paths = [
        f"k__Bacteria|p__P{at // 20}|g__G{at // 4}|s__G{at // 4}_s{at}|t__SGB{at}"
        for at in range(60)
    ]
    shares = (100 * table.div(table.sum(axis=1), axis=0)).set_axis(paths, axis=1).T
    ranks = [
        shares.groupby(lambda path, n=n: "|".join(path.split("|")[:n])).sum() for n in range(1, 6)
    ]
    return "#mpa_vJan21\n" + pd.concat(ranks).round(5).to_csv(sep="\t", index_label="clade_name")


@pytest.mark.broad
def test_the_tutorial_from_a_profile(tmp_path, monkeypatch):
    table, _, truth, _ = people(k=2, subjects=30)
    (tmp_path / "merged.tsv").write_text(merged_profile(table))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    subprocess.run(["bash", "-e", "-c", blocks("profiles.md", "sh")[0]], check=True)
    assert matched_distance(Artifact.load("analysis/model.qza").view(Model).abundance, truth) < 0.1
    Visualization.load("analysis/summary.qzv").export_data("summary")
    assert "grep" not in blocks("profiles.md", "sh")[0]
    assert re.search(r"1\. G\d+", (tmp_path / "summary" / "index.html").read_text("utf-8"))


@pytest.mark.broad
def test_the_page_on_published_subcommunities(tmp_path, monkeypatch):
    genera = ["Bacteroides", "Prevotella", "Blautia"]
    published = pd.DataFrame([[8, 0, 2], [0.5, 7, 1]], ["ES_Bact", "ES_Prev"], genera)
    published.T.to_csv(tmp_path / "signatures.tsv", sep="\t", index_label="taxon")
    ids = pd.Index([f"s{at}" for at in range(12)], name="sample-id")
    rural = pd.Series([0.1, 0.2, 0.15, 0.25, 0.1, 0.2, 0.7, 0.8, 0.6, 0.75, 0.9, 0.7], ids)
    counts = pd.DataFrame({"a": 400 - 400 * rural, "b": 400 - 400 * rural, "c": 800 * rural})
    table = as_biom(counts.assign(d=170).round())
    lineages = [f"d__Bacteria; p__P; c__C; o__O; f__F; g__{genera[at]}; s__" for at in (0, 0, 1, 2)]
    taxonomy = pd.Series(lineages, pd.Index(list("abcd"), name="Feature ID"), name="Taxon")
    monkeypatch.chdir(tmp_path)
    Artifact.import_data("FeatureTable[Frequency]", table).save("table.qza")
    Artifact.import_data("FeatureData[Taxonomy]", taxonomy).save("taxonomy.qza")
    (rural > 0.5).map({True: "rural", False: "city"}).rename("home").to_csv(
        "metadata.tsv", sep="\t"
    )
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    subprocess.run(["bash", "-e", "-c", "\n".join(blocks("published.md", "sh"))], check=True)
    assert set(Artifact.load("fit.qza").view(pd.DataFrame)["verdict"]) == {"typical"}
    assert Visualization.load("bars.qzv")
    Visualization.load("association.qzv").export_data("tested")
    tested = pd.read_table("tested/associations.tsv", index_col="subcommunity")
    assert tested.loc["ES_Prev", "effect"] == pytest.approx(57, abs=6)


def test_the_manual_stays_short():
    words = sum(len(page.read_text(encoding="utf-8").split()) for page in PAGES)
    assert len(PAGES) <= 14 and words <= 20_000


def test_the_numbers_that_decide_are_those_of_the_code():
    text = (CHECKOUT / "docs" / "model.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\S+)\.py` \| `(\w+)` \| ([\d.]+) \|", text, re.MULTILINE)
    assert len(rows) > 25
    for path, name, value in rows:
        module = importlib.import_module(f"q2_ltnlda.{path.replace('/', '.')}")
        assert getattr(module, name) == float(value), name
