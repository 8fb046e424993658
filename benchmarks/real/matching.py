"""Are the same subcommunities matched across studies, and unrelated ones not?

The line was set on every other study of the corpus, from the first. The rest judge it.
"""

from __future__ import annotations

from functools import cache, partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, match_subcommunities, predict
from q2_ltnlda.data import subcommunity_names, taxa_of

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands
from .analysing import half_model

_SPLIT = 8001
_AGREES = 0.7
_HOSTS = "gut|airway|oral"
_OUTDOORS = "soil|lake|root"


@cache
def _model(name: str) -> Model:
    return commands.output(name, "model", Model)


def _halves(name: str) -> dict:
    models = [half_model(name, _SPLIT, side) for side in (0, 1)]
    first, second = (predict(studies.frame(name), model, random_seed=1) for model in models)
    correlation = pd.DataFrame(
        {column: first.corrwith(second[column]) for column in second}
    ).stack()
    forwards = match_subcommunities(*models)["match"].dropna()
    backwards = match_subcommunities(*models[::-1])["match"].dropna()
    matched = {*forwards.items(), *((one, other) for other, one in backwards.items())}
    agreeing = set(correlation.index[correlation >= _AGREES])
    return {
        "agree": len(agreeing),
        "of those, matched": len(agreeing & matched),
        "matched": len(matched),
        "of those, under 0.3": sum(correlation[pair] < 0.3 for pair in matched),
    }


def halves() -> None:
    """Pairs from two halves of a study, by the correlation of their shares in all its samples."""
    names = list(studies.corpus().index)
    for title, half in (("Set the line", names[::2]), ("Judge it", names[1::2])):
        rows = {name: kept(f"{name}-matched-halves", partial(_halves, name)) for name in half}
        print(f"\n{title}")
        show(rows)
        print("sums:", pd.DataFrame(rows).sum(axis=1).to_dict())


def _unrelated(host: str, outdoors: str) -> dict:
    models = _model(host), _model(outdoors)
    both = pd.concat([match_subcommunities(*models), match_subcommunities(*models[::-1])])
    return {
        "subcommunities": len(both),
        "matched": both["match"].count(),
        "likest": both["similarity"].max(),
    }


def habitats() -> None:
    """A gut, an airway or a mouth against a soil, a lake or a root. Neither study set the line."""
    habitat = studies.corpus()["habitat"].iloc[1::2]
    hosts, outdoors = (habitat.index[habitat.str.contains(words)] for words in (_HOSTS, _OUTDOORS))
    rows = {
        f"{host}, {other}": kept(f"{host}-matched-{other}", partial(_unrelated, host, other))
        for host in hosts
        for other in outdoors
    }
    show(rows)
    table = pd.DataFrame(rows).T
    print("matched:", table["matched"].sum(), "of", table["subcommunities"].sum())


def _names(model: Model) -> dict:
    names = subcommunity_names(taxa_of(model, None), model.average_shares())
    return dict(zip(model.subcommunity_ids, names))


def databases() -> None:
    """gut-lifespan, which has GTDB's names, against cohorts with NCBI's and Greengenes'."""
    first = _model("gut-lifespan")
    for name in ("crc-cohorts", "gut-twinsuk"):
        table = match_subcommunities(first, _model(name)).rename(index=_names(first))
        table[name] = table.pop("match").map(_names(_model(name))).replace(np.nan, "")
        print(table.round(2).to_string())


if __name__ == "__main__":
    run_parts(halves, habitats, databases)
