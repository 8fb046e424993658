"""Run the real ``qiime ltnlda analyze`` at its defaults, and keep its outputs and its cost."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

from qiime2 import Artifact

from .. import studies
from ..kept import FOLDER, kept

SUBJECTS = {"gut-lifespan": "subject", "ecam": "host_subject_id", "vaginal-pregnancy": "SubjectID"}


def _run(name: str, inputs: Path) -> dict:
    output = FOLDER / name
    shutil.rmtree(output, ignore_errors=True)
    options = {
        "--i-table": inputs / "table.qza",
        "--i-phylogeny": inputs / "rooted-tree.qza",
        "--i-taxonomy": inputs / "taxonomy.qza",
        "--m-metadata-file": inputs / "metadata.tsv",
    }
    options = {flag: path for flag, path in options.items() if path.exists()}
    if name in SUBJECTS:
        options.update(
            {"--m-groups-file": inputs / "metadata.tsv", "--m-groups-column": SUBJECTS[name]}
        )
    options.update({"--p-random-seed": 1, "--p-n-threads": 2, "--output-dir": output})
    command = [Path(sysconfig.get_path("scripts"), "qiime"), "ltnlda", "analyze", "--verbose"]
    command += [str(word) for option in options.items() for word in option]
    with (FOLDER / f"{name}.log").open("w") as log:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=log, stderr=log).pid, 0)
    if status:
        sys.exit(f"analyze failed: see {log.name}")
    unit = 1 if sys.platform == "darwin" else 1024
    return {"seconds": time.perf_counter() - start, "GB": usage.ru_maxrss * unit / 1e9}


def analyze(name: str, inputs: Path | None = None) -> dict:
    """Give the time and peak memory. ``inputs`` is a folder like a study's."""
    return kept(f"{name}-cost", lambda: _run(name, inputs or studies.folder() / name))


def output(name: str, which: str, view: type) -> object:
    analyze(name)
    return Artifact.load(str(FOLDER / name / f"{which}.qza")).view(view)
