"""Run the real ``qiime ltnlda analyze`` at its defaults, and keep its outputs and its cost."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import numpy as np
import pandas as pd
from qiime2 import Artifact, Visualization

from q2_ltnlda.actions.outputs import as_biom, as_newick_file

from .. import studies
from ..kept import FOLDER, kept

QIIME = Path(sysconfig.get_path("scripts"), "qiime")


def _inputs(name: str) -> Path:
    return study if (study := studies.folder() / name).is_dir() else FOLDER / f"{name}-inputs"


def write_inputs(name: str, table: pd.DataFrame, newick: str) -> None:
    """Make a study of this name."""
    folder = _inputs(name)
    folder.mkdir(parents=True, exist_ok=True)
    Artifact.import_data("FeatureTable[Frequency]", as_biom(table)).save(f"{folder}/table.qza")
    tree = Artifact.import_data("Phylogeny[Rooted]", as_newick_file(newick))
    tree.save(f"{folder}/rooted-tree.qza")


def _command(name: str, output: Path) -> list[str]:
    inputs = _inputs(name)
    options = {
        "--i-table": inputs / "table.qza",
        "--i-phylogeny": inputs / "rooted-tree.qza",
        "--i-taxonomy": inputs / "taxonomy.qza",
        "--m-metadata-file": inputs / "metadata.tsv",
    }
    options = {flag: path for flag, path in options.items() if path.exists()}
    if column := studies.subject_column(name):
        options.update({"--m-groups-file": inputs / "metadata.tsv", "--m-groups-column": column})
    options.update({"--p-random-seed": 1, "--p-n-threads": 2, "--output-dir": output})
    command = [QIIME, "ltnlda", "analyze", "--verbose"]
    return [*map(str, command), *(str(word) for option in options.items() for word in option)]


def run(name: str, label: str) -> dict:
    """Give the time and peak memory."""
    FOLDER.mkdir(exist_ok=True)
    shutil.rmtree(FOLDER / label, ignore_errors=True)
    with (FOLDER / f"{label}.log").open("w") as log:
        start, command = time.perf_counter(), _command(name, FOLDER / label)
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=FOLDER)
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"analyze failed: see {log.name}")
    unit = 1 if sys.platform == "darwin" else 1024
    return {"seconds": seconds, "GB": usage.ru_maxrss * unit / 1e9}


def analyze(name: str) -> dict:
    return kept(f"{name}-cost", lambda: run(name, name))


def output(name: str, which: str, view: type) -> object:
    analyze(name)
    return Artifact.load(str(FOLDER / name / f"{which}.qza")).view(view)


def exported(name: str, which: str) -> Path:
    Visualization.load(str(FOLDER / name / f"{which}.qzv")).export_data(str(FOLDER / name / which))
    return FOLDER / name / which


def _seconds(clock: str) -> int:
    return sum(int(part) * 60**power for power, part in enumerate(reversed(clock.split(":"))))


def time_left_right(name: str) -> float:
    """Give the share of the lines of progress that were within 2x of the time left."""
    log = (FOLDER / f"{name}.log").read_text(errors="replace")
    shown = re.findall(r"([\d:]+) gone, ([\d:]+) left", log)
    gone, left = np.array([[_seconds(each) for each in pair] for pair in shown]).T
    ratio = ((left + 1) / (gone[-1] - gone + 1))[:-1]
    return float(np.mean((ratio >= 0.5) & (ratio <= 2)))
