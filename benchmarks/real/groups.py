"""Are groups found in real cohorts, and none in shuffled ones? NMF on genera has our K."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold, cross_val_score

from q2_ltnlda import Model, coarsen
from q2_ltnlda.data.inputs.subjects import subject_numbers
from q2_ltnlda.data.taxonomy.names import taxa_of
from q2_ltnlda.results.components import STANDINGS

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands, rivals, shuffling
from .analysing import analysed

COHORTS = ("gut-lifespan", "crc-cohorts", "hmp-v35", "ecam", "ibs-mars")
_SHUFFLES = range(3001, 3005)
_AREAS = {"gut": "Stool", "skin": "crease|fossa|nares", "vagina": "agina|fornix"}


def by_genus(name: str) -> pd.DataFrame:
    return rivals.genera(studies.frame(name), studies.taxonomy(name))


def nmf_standing(table: pd.DataFrame, k: int, groups: pd.Series | None = None) -> tuple:
    fit = rivals.FittedNMF(table, k)
    return fit, rivals.standing(fit, table, subject_numbers(table.index, groups))


def _counted(standing: pd.DataFrame, prefix: str = "") -> dict:
    return {prefix + kind: int((standing["kind"] == kind).sum()) for kind in STANDINGS}


def _cohort(name: str) -> dict:
    model = commands.output(name, "model", Model)
    named = taxa_of(model, studies.taxonomy(name)).by_name()
    leaders = [named.labels[at] for at in named.total(model.average_shares()).argmax(axis=1)]
    nmf, of_nmf = nmf_standing(by_genus(name), model.settings.k, studies.subjects(name))
    return {
        "counts": {"K": model.settings.k} | _counted(model.standing) | _counted(of_nmf, "NMF "),
        "leaders": [*map("{} ({})".format, leaders, model.standing["kind"])],
        "NMF": [f"{at.split(';')[-1]} ({kind})" for at, kind in zip(nmf.leaders, of_nmf["kind"])],
    }


def cohorts() -> None:
    """The kinds that analyze finds, and the leading taxon of each subcommunity."""
    found = {
        name: kept(f"{name}-kinds", partial(_cohort, name)) for name in (*COHORTS, "brooks-mocks")
    }
    show({name: each["counts"] for name, each in found.items()})
    for name, each in found.items():
        print(f"{name}: {', '.join(each['leaders'])}\n  NMF: {', '.join(each['NMF'])}")


def _vaginal_types() -> dict:
    model, types = (
        commands.output("ravel-cst", "model", Model),
        studies.metadata("ravel-cst")["Community_group"],
    )
    led = pd.crosstab(model.abundance.idxmax(axis=1), types)
    return {
        name: {
            "K": model.settings.k,
            "led by": led[name].idxmax(),
            "share": led[name].max() / led[name].sum(),
        }
        for name in led
    }


def vaginal_types() -> None:
    """The subcommunity that leads most samples of each published type of ravel-cst."""
    show(kept("ravel-cst-types", _vaginal_types))


def _sites() -> dict:
    model, table = commands.output("hmp-v35", "model", Model), by_genus("hmp-v35")
    site = studies.metadata("hmp-v35").loc[table.index, "bodysite"]
    site = site.str.replace("^[LR]_", "", regex=True)  # leaves 16
    area = np.select([site.str.contains(words) for words in _AREAS.values()], list(_AREAS), "mouth")

    def named(abundance: np.ndarray) -> float:
        folds = StratifiedKFold(5, shuffle=True, random_state=1)
        regression = LogisticRegression(max_iter=2000)
        return cross_val_score(regression, np.sqrt(abundance), site, cv=folds).mean()

    def in_own_area(abundance: np.ndarray) -> float:
        """The share of samples that are led by their area's own subcommunity."""
        led = pd.crosstab(area, abundance.argmax(axis=1))
        return min(led.max(axis=0).sum(), led.max(axis=1).sum()) / len(area)

    ours = [each.abundance.loc[table.index].to_numpy() for each in (model, coarsen(model, 4))]
    nmf = [rivals.FittedNMF(table, k)(table) for k in (model.settings.k, 4)]
    return {
        method: {"site named": named(fine), "level 4 gives the area": in_own_area(coarse)}
        for method, (fine, coarse) in {"ours": ours, "NMF on genera": nmf}.items()
    }


def sites() -> None:
    """How well the abundances of hmp-v35 name the site, cross-validated, and the area."""
    show(kept("hmp-v35-sites", _sites))


def _shuffled(name: str, seed: int) -> dict:
    table, tree = shuffling.by_genus(name, seed)
    model = analysed(table, tree)
    ours = {"K": model.settings.k, "most cohesion": model.standing["cohesion"].max()}
    return ours | _counted(model.standing) | _counted(nmf_standing(table, ours["K"])[1], "NMF ")


def shuffled() -> None:
    """Twenty studies in which nothing moves together."""
    names = {f"{name}-shuffled-{seed}": (name, seed) for seed in _SHUFFLES for name in COHORTS}
    show({label: kept(label, partial(_shuffled, *which)) for label, which in names.items()})


def quick() -> None:
    """One cohort beside its shuffle. Nothing is kept."""
    name = COHORTS[0]
    model = analysed(*studies.table_and_tree(name), groups=studies.subjects(name))
    nmf = nmf_standing(by_genus(name), model.settings.k, studies.subjects(name))[1]
    show({name: _counted(model.standing) | _counted(nmf, "NMF "), "shuffled": _shuffled(name, 1)})


if __name__ == "__main__":
    run_parts(quick, cohorts, vaginal_types, sites, shuffled)
