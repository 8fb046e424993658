"""What a user waits for: the whole of ``analyze``, beside one fit of tomotopy."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path

import numpy as np
from qiime2 import Artifact

from q2_ltnlda.actions.outputs import as_biom
from q2_ltnlda.sampler import InputPolicy, Model
from q2_ltnlda.sampler.inputs import prepare_study
from q2_ltnlda.sampler.inputs.study import Study
from q2_ltnlda.sampler.results.verdicts import converged_share

from .. import studies
from ..kept import FOLDER, kept, show
from ..parts import run_parts
from ..peer import seconds_for_tomotopy
from . import commands, mixtures

STUDIES = ("patient-f", "moving-pictures", "ravel-cst", "antibiotics", "hmp-v35", "ecam")
STUDIES += ("brooks-mocks", "gut-lifespan", "crc-cohorts")
_SEED, _PEER_SWEEPS = 2001, 1000


def _mixture(samples: int) -> tuple[str, Study]:
    """Analyse an `areas` mixture; give the name of the run."""
    data, name = mixtures.draw("areas", _SEED, samples), f"areas-of-{samples}"
    inputs = FOLDER / f"{name}-inputs"
    inputs.mkdir(parents=True, exist_ok=True)
    Artifact.import_data("FeatureTable[Frequency]", as_biom(data.table)).save(f"{inputs}/table.qza")
    tree = studies.folder() / "hmp-v35" / "rooted-tree.qza"
    (inputs / tree.name).write_bytes(tree.read_bytes())
    commands.analyze(name, inputs)
    return name, prepare_study(data.table, data.tree, InputPolicy())


def _beside_peer(name: str, study: Study) -> dict:
    cost, k = commands.analyze(name), commands.output(name, "model", Model).settings.k
    peer = seconds_for_tomotopy(study, k, _PEER_SWEEPS)
    return {**cost, "K": k, "tomotopy": peer, "ratio": cost["seconds"] / peer}


def tomotopy() -> None:
    """analyze on two cores, over 1,000 sweeps of tomotopy on one at the same K."""
    areas = kept("areas-peer", lambda: _beside_peer(*_mixture(80)))
    ecam = kept("ecam-peer", lambda: _beside_peer("ecam", studies.load("ecam")))
    show({"areas": areas, "ecam": ecam})


def _seconds(clock: str) -> int:
    return sum(int(part) * 60**power for power, part in enumerate(reversed(clock.split(":"))))


def _time_left_right(log: Path) -> float:
    """Give the share of the run, after its first tenth, that showed within 2x of the time left."""
    shown = re.findall(r"([\d:]+) gone, ([\d:]+) left", log.read_text(errors="replace"))
    gone, left = np.array([[_seconds(each) for each in pair] for pair in shown]).T
    seconds = np.arange(gone[-1] // 10 + 1, gone[-1])
    ratio = (left[np.searchsorted(gone, seconds, "right") - 1] + 1) / (gone[-1] - seconds + 1)
    return float(np.mean((ratio >= 0.5) & (ratio <= 2)))


def _describe(name: str) -> dict:
    model = commands.output(name, "model", Model)
    used = model.settings
    return {
        **commands.analyze(name),
        "K": used.k,
        "C": used.c,
        "reads": used.effective_reads,
        "draws": used.schedule.draws,
        "pooled": model.chains.pooled.sum(),
        "converged": converged_share(model),
        "time left right": _time_left_right(FOLDER / f"{name}.log"),
    }


def every_study() -> None:
    """The time and peak memory of analyze, and how it ended."""
    names = (*STUDIES, "vaginal-pregnancy")
    show({name: kept(f"{name}-run", partial(_describe, name)) for name in names})


def growth() -> None:
    """An `areas` mixture of 80 samples, and one of 800."""
    small, large = (_describe(_mixture(samples)[0]) for samples in (80, 800))
    show({80: small, 800: large})
    print({name: round(large[name] / small[name], 1) for name in ("seconds", "GB")})


if __name__ == "__main__":
    run_parts(tomotopy, every_study, growth)
