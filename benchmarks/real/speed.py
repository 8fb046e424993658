"""What a user waits for: the whole of ``analyze`` on two cores, with each rival in the same run."""

from __future__ import annotations

import subprocess
import sys
import warnings
from functools import partial

import pandas as pd
from qiime2.sdk import Result
from scipy.sparse import csr_matrix
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning

from q2_ltnlda import InputPolicy, Model, tree_from_taxonomy
from q2_ltnlda.data.inputs.newick import write_newick
from q2_ltnlda.data.inputs.prepare import prepare_study
from q2_ltnlda.data.inputs.study import Study
from q2_ltnlda.reports.summary import write_summary

from .. import studies
from ..kept import FOLDER, kept, show
from ..parts import run_parts
from ..peer import seconds_for_tomotopy, timed
from . import commands, mixtures, rivals, shuffling
from .analysing import analysed

STUDIES = ("patient-f", "moving-pictures", "brooks-mocks", "ravel-cst", "antibiotics")
STUDIES += ("gut-lifespan", "crc-cohorts", "hmp-v35", "ecam", "ibs-mars", "vaginal-pregnancy")
_SEED, _PEER_SWEEPS, _ROUNDS = 2001, 1000, 3


def _mixture(design: str, samples: int) -> tuple[str, Study]:
    data, name = mixtures.draw(design, _SEED, samples), f"{design}-of-{samples}"
    commands.write_inputs(name, data.table, write_newick(data.tree))
    return name, prepare_study(data.table, data.tree, InputPolicy())


def _beside_tomotopy(name: str, study: Study, k: int) -> dict:
    before = commands.run(name, "round")["seconds"]
    peer = seconds_for_tomotopy(study, k, _PEER_SWEEPS)
    ours = (before + commands.run(name, "round")["seconds"]) / 2
    return {"seconds": ours, "tomotopy": peer, "ratio": ours / peer}


def tomotopy() -> None:
    """Over 1,000 sweeps of tomotopy on one core."""
    areas = kept("areas-peer", lambda: _beside_tomotopy(*_mixture("areas", 80), 4))
    ecam = kept("ecam-peer", lambda: _beside_tomotopy("ecam", studies.load("ecam"), 8))
    show({"areas": areas, "ecam": ecam})


def _beside_nmf(name: str) -> dict:
    table, tree, taxonomy = studies.frame(name), studies.load(name).tree, studies.taxonomy(name)
    ours = partial(analysed, table, tree, groups=studies.subjects(name), taxonomy=taxonomy)
    genera = rivals.genera(table, taxonomy)
    shares = genera.div(genera.sum(axis=1), axis=0).to_numpy()

    def nmf(values: object) -> None:
        for k in range(2, 13):
            NMF(k, beta_loss="kullback-leibler", solver="mu", random_state=1).fit(values)

    warnings.simplefilter("ignore", ConvergenceWarning)
    work = {"ours": ours, "dense": partial(nmf, shares), "sparse": partial(nmf, csr_matrix(shares))}
    found = pd.DataFrame({it: timed(work[it])[1] for it in work} for _ in range(_ROUNDS)).median()
    return {**found, "ratio": found["ours"] / min(found["dense"], found["sparse"])}


def library() -> None:
    """The library's whole analysis, over scikit-learn's KL-NMF once at each K from 2 to 12."""
    names = "gut-lifespan", "sludge-midas"
    show({name: kept(f"{name}-nmf", partial(_beside_nmf, name)) for name in names})


def _awkward_studies() -> list[str]:
    """Write small studies with nothing to find, or with very few subjects."""
    for name, samples in (("crc-cohorts", 120), ("hmp-v35", 120), ("gut-lifespan", 900)):
        table = shuffling.by_genus(name, _SEED, samples)[0].iloc[:, :samples]
        table = table[table.any(axis=1)]
        commands.write_inputs(f"shuffled-{name}", table, tree_from_taxonomy(table=table))
    table, subject = studies.frame("ecam"), studies.subjects("ecam")
    table = table[subject[table.index].isin(subject.value_counts().index[:6])].groupby(subject)
    commands.write_inputs("six-children", table.head(8), write_newick(studies.load("ecam").tree))
    return ["shuffled-crc-cohorts", "shuffled-hmp-v35", "shuffled-gut-lifespan", "six-children"]


def _in_rounds() -> dict:
    names = [name for name in STUDIES if name != "vaginal-pregnancy"] + _awkward_studies()
    rounds = [{it: commands.run(it, "round")["seconds"] for it in names} for _ in range(_ROUNDS)]
    return dict(pd.DataFrame(rounds).median())


def slowest() -> None:
    """Each study of under 1,000 samples, over gut-lifespan: medians of alternating runs."""
    seconds = pd.Series(kept("small-studies", _in_rounds))
    show(pd.DataFrame({"seconds": seconds, "ratio": seconds / seconds["gut-lifespan"]}).T)


def _waits(name: str) -> dict:
    def python(code: str) -> partial:
        return partial(subprocess.run, [sys.executable, "-c", code], check=True)

    framework = "import qiime2.sdk, q2_types.feature_table, q2_feature_table"
    plugins = f"{framework}; qiime2.sdk.PluginManager()"
    kernels = "from q2_ltnlda.analysis.fitting import fit; fit.compile_kernels(True, False)"
    model, folder = commands.output(name, "model", Model), FOLDER / "page"
    folder.mkdir(exist_ok=True)
    outputs = [Result.load(str(path)) for path in sorted((FOLDER / name).glob("*.qz?"))]
    work = {
        "QIIME 2's imports": python(framework),
        "with every plugin": python(plugins),
        "and our kernels": python(f"{plugins}; {kernels}"),
        "the summary": partial(write_summary, folder, model, studies.taxonomy(name)),
        "saving": lambda: [each.save(str(folder / "output")) for each in outputs],
    }
    return {it: min(timed(each)[1] for _ in range(_ROUNDS)) for it, each in work.items()}


def waits() -> None:
    """What a user waits for besides the statistics, in seconds."""
    show({name: kept(f"{name}-waits", partial(_waits, name)) for name in ("gut-lifespan", "ecam")})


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
    run_parts(every_study, slowest, tomotopy, library, waits)
