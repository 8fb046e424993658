"""The real studies that benchmarks run on."""

from __future__ import annotations

import io
import os
import sys
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import biom
import pandas as pd
import qiime2

from q2_ltnlda import InputPolicy, Schedule, Simulation, simulate
from q2_ltnlda.data.inputs.prepare import prepare_study
from q2_ltnlda.data.inputs.study import Study

PAPERS_RULE = {"criterion": "perplexity", "effective_reads": "all"}
_SUBJECTS = {
    "gut-lifespan": "subject",
    "ibs-mars": "subject",
    "ecam": "host_subject_id",
    "vaginal-pregnancy": "SubjectID",
}


class FixedSchedule(Schedule):
    """The default schedule with no added draws, so that a figure is of one length of run."""

    is_open_ended = False


def path() -> Path:
    return Path(os.environ.get("LTNLDA_STUDIES") or Path(__file__).parents[2] / "shared" / "data")


def folder() -> Path:
    """Give the folder of studies, or end a benchmark that cannot do without it."""
    if not path().is_dir():
        print(f"Skipped: set LTNLDA_STUDIES to the folder of real studies; {path()} is not there.")
        sys.exit(0)
    return path()


def _payload(artifact: Path, name: str) -> bytes:
    with zipfile.ZipFile(artifact) as archive:
        (member,) = (each for each in archive.namelist() if each.split("/")[1:] == ["data", name])
        return archive.read(member)


@cache
def table_and_tree(name: str) -> tuple[biom.Table, str]:
    with tempfile.NamedTemporaryFile(suffix=".biom") as file:
        file.write(_payload(folder() / name / "table.qza", "feature-table.biom"))
        file.flush()
        table = biom.load_table(file.name)
    return table, _payload(folder() / name / "rooted-tree.qza", "tree.nwk").decode()


@cache
def load(name: str) -> Study:
    return prepare_study(*table_and_tree(name), InputPolicy())


def simulation(seed: int) -> Simulation:
    """Draw a data set of the paper's section 3.1."""
    return simulate(4, 5, phylogeny=folder() / "simulation-tree.nwk", random_seed=seed)


def frame(name: str) -> pd.DataFrame:
    study = load(name)
    table = pd.DataFrame(study.counts.toarray(), list(study.sample_ids), list(study.feature_ids))
    return table if study.has_depth else table.div(table.sum(axis=1), axis=0)


def taxonomy(name: str) -> pd.Series:
    text = io.BytesIO(_payload(folder() / name / "taxonomy.qza", "taxonomy.tsv"))
    return pd.read_csv(text, sep="\t", dtype=str).set_index("Feature ID")["Taxon"]


@cache
def corpus() -> pd.DataFrame:
    """Give a row for each study of many habitats, with its columns of subjects, label and batch."""
    return pd.read_table(folder() / "corpus.tsv", index_col=0, keep_default_na=False)


def subject_column(name: str) -> str | None:
    if name in corpus().index:
        return corpus().loc[name, "subject"] or None
    return _SUBJECTS.get(name)


def subjects(name: str) -> pd.Series | None:
    column = subject_column(name)
    return None if column is None else metadata(name)[column]


def metadata(name: str) -> pd.DataFrame:
    return qiime2.Metadata.load(str(folder() / name / "metadata.tsv")).to_dataframe()
