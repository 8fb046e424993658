"""What a user waits for: the whole of ``analyze`` on two cores, with each rival in the same run."""

from __future__ import annotations

import os
import subprocess
import sys
import tarfile
from functools import partial
from pathlib import Path

from q2_ltnlda.sampler import InputPolicy, Model, fit_ltnlda
from q2_ltnlda.sampler.fitting import fit
from q2_ltnlda.sampler.inputs import prepare_study, write_newick
from q2_ltnlda.sampler.inputs.study import Study

from .. import studies
from ..kept import FOLDER, kept, show
from ..parts import run_parts
from ..peer import seconds_for_tomotopy, timed
from . import commands, mixtures

STUDIES = ("patient-f", "moving-pictures", "brooks-mocks", "ravel-cst", "antibiotics")
STUDIES += ("gut-lifespan", "crc-cohorts", "hmp-v35", "ecam", "ibs-mars", "vaginal-pregnancy")
_SEED, _PEER_SWEEPS, _RELEASE = 2001, 1000, "774ac2f"
# The release is stopped at this multiple of our time, so a ratio may be only a bound.
_PATIENCE = 6
_SHUFFLES, _SHUFFLES_BY_DEFAULT = 2, 100


def _mixture(design: str, samples: int) -> tuple[str, Study]:
    data, name = mixtures.draw(design, _SEED, samples), f"{design}-of-{samples}"
    commands.write_inputs(name, data.table, write_newick(data.tree))
    return name, prepare_study(data.table, data.tree, InputPolicy())


def _beside_tomotopy(name: str, study: Study, k: int) -> dict:
    cost, peer = commands.analyze(name), seconds_for_tomotopy(study, k, _PEER_SWEEPS)
    return {**cost, "tomotopy": peer, "ratio": cost["seconds"] / peer}


def tomotopy() -> None:
    """Over 1,000 sweeps of tomotopy on one core."""
    areas = kept("areas-peer", lambda: _beside_tomotopy(*_mixture("areas", 80), 4))
    ecam = kept("ecam-peer", lambda: _beside_tomotopy("ecam", studies.load("ecam"), 8))
    show({"areas": areas, "ecam": ecam})


def _released() -> dict[str, str]:
    """Unpack the release from this repository, and compile it, which is not to be timed."""
    folder = FOLDER / _RELEASE
    if not folder.exists():
        archive = FOLDER / f"{_RELEASE}.tar"
        subprocess.run(["git", "archive", "--output", archive, _RELEASE], check=True)
        with tarfile.open(archive) as files:
            files.extractall(folder)
        warm_up = (
            "from q2_ltnlda.sampler import *; it = simulate(2, samples=30, features=9); "
            "choose_k_c(it.table, it.tree, [2], [3], effective_reads=200); "
            "fit_ltnlda(it.table, it.tree, 2, effective_reads=200, "
            "schedule=Schedule(9, 9, 2, 1, 2))"
        )
        subprocess.run([sys.executable, "-W", "ignore", "-c", warm_up], cwd=folder, check=True)
    # The CLI caches the actions' defaults, so the release needs a cache of its own.
    environment = dict.fromkeys(("PYTHONPATH", "CONDA_PREFIX"), str(folder))
    refresh = [commands.QIIME, "dev", "refresh-cache"]
    subprocess.run(refresh, env={**os.environ, **environment}, capture_output=True, check=True)
    return environment


def _beside_release(name: str) -> dict:
    if name == "extracts":
        name = _mixture(name, 180)[0]
    ours = commands.analyze(name)["seconds"]
    theirs = commands.run(name, f"{name}-{_RELEASE}", _PATIENCE * ours, **_released())
    return {
        "seconds": ours,
        _RELEASE: theirs["seconds"],
        "it ended": theirs["ended"],
        "ratio": ours / theirs["seconds"],
    }


def release() -> None:
    """Over the time of release 774ac2f."""
    names = ("gut-lifespan", "crc-cohorts", "hmp-v35", "extracts")
    show({name: kept(f"{name}-release", partial(_beside_release, name)) for name in names})


def _beside_cvanmf(program: Path) -> dict:
    table, output = FOLDER / "gut-lifespan.tsv", FOLDER / "cvanmf"
    shares = studies.frame("gut-lifespan")
    shares.div(shares.sum(axis=1), axis=0).T.to_csv(table, sep="\t")
    output.mkdir(exist_ok=True)
    command = [program, "--input", table, "--output_dir", output, "--no-progress", "--seed", "1"]
    command += ["--shuffles", str(_SHUFFLES), "--rank_min", "2", "--rank_max", "10"]
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    starting = timed(partial(subprocess.run, [program, "--help"], capture_output=True, env=plain))[
        1
    ]
    (result := output / "rank_selection.tsv").unlink(missing_ok=True)
    ran, seconds = timed(partial(subprocess.run, command, capture_output=True, env=plain))
    # Its table is all that is needed, whatever becomes of its plot.
    (output / "errors.log").write_bytes(ran.stderr)
    if not result.exists():
        sys.exit(f"cvanmf failed: see {output / 'errors.log'}")
    each, ours = (seconds - starting) / _SHUFFLES, commands.analyze("gut-lifespan")["seconds"]
    return {"seconds": ours, "a shuffle": each, "ratio": ours / (each * _SHUFFLES_BY_DEFAULT)}


def cvanmf() -> None:
    """Over cvanmf's selection of K alone, scaled from two of its 100 shuffles."""
    if not (program := os.environ.get("CVANMF_RANK_SELECT")):
        print("Skipped: install cvanmf elsewhere, and set CVANMF_RANK_SELECT to its rank_select.")
        return
    show({"gut-lifespan": kept("gut-lifespan-cvanmf", partial(_beside_cvanmf, Path(program)))})


def _share_of_intervals(name: str) -> dict:
    used, spent, resample = (
        commands.output(name, "model", Model).settings,
        [],
        fit.with_resampled_intervals,
    )

    def timing(*arguments: object) -> Model:
        model, seconds = timed(partial(resample, *arguments))
        spent.append(seconds)
        return model

    fit.with_resampled_intervals = timing
    try:
        own = {"effective_reads": used.effective_reads or "auto", "n_threads": 2, "random_seed": 1}
        fit_ltnlda(*studies.table_and_tree(name), used.k, used.c, **own)
    finally:
        fit.with_resampled_intervals = resample
    return {
        "intervals": spent[0],
        "more time": spent[0] / (commands.analyze(name)["seconds"] - spent[0]),
    }


def intervals() -> None:
    """What resampling the intervals adds to the time of analyze."""
    names = ("gut-lifespan", "hmp-v35")
    show({name: kept(f"{name}-intervals", partial(_share_of_intervals, name)) for name in names})


def _describe(name: str) -> dict:
    used = commands.output(name, "model", Model).settings
    chosen = {"K": used.k, "reads": used.effective_reads}
    return {**commands.analyze(name), **chosen, "time left right": commands.time_left_right(name)}


def every_study() -> None:
    """The time and peak memory of analyze, and what it chose."""
    # Before anything large is loaded here, since a command inherits this process's peak memory.
    for name in STUDIES:
        commands.analyze(name)
    show({name: kept(f"{name}-run", partial(_describe, name)) for name in STUDIES})


if __name__ == "__main__":
    run_parts(every_study, tomotopy, release, cvanmf, intervals)
