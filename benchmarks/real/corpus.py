"""Studies of many habitats: does the answer replicate, does it predict as NMF does, and how soon?

The rule's constants were set on every other study of the corpus, from the first. The rest judge it.
"""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, choose_k_c

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands
from .prediction import of_half

_OTHER_SEEDS = (2, 3)
# It had no part in setting a constant.
_SPLIT = 8001
_YARDSTICK = "gut-lifespan"


def _kinds(name: str) -> dict:
    model = commands.output(name, "model", Model)
    k = model.settings.k
    if model.replication is None:
        return {"K": k, "replicate": np.nan, "mostly local": np.nan}
    local = model.replication.kinds.count("local")
    return {"K": k, "replicate": k - local, "mostly local": float(local >= k / 2)}


def _k_with_seed(name: str, seed: int) -> dict:
    tuning = choose_k_c(
        *studies.table_and_tree(name),
        groups=studies.subjects(name),
        taxonomy=studies.taxonomy(name),
        random_seed=seed,
        n_threads="auto",
    )
    return {"K": tuning.recommendation.k}


def _row(name: str) -> dict:
    kinds = kept(f"{name}-replicating", partial(_kinds, name))
    other_k = [
        kept(f"{name}-k-{seed}", partial(_k_with_seed, name, seed))["K"] for seed in _OTHER_SEEDS
    ]
    hidden = pd.DataFrame(
        kept(f"{name}-hidden-{_SPLIT}-{side}", partial(of_half, name, _SPLIT, side))
        for side in (0, 1)
    ).mean()
    cost = commands.analyze(name)
    return {
        **kinds,
        "other seeds": " ".join(map(str, other_k)),
        "within 1": float(np.ptp([kinds["K"], *other_k]) <= 1),
        "hidden genera": hidden["ours"],
        "NMF's": hidden["NMF"],
        "ratio": hidden["ours"] / hidden["NMF"],
        **cost,
        f"over {_YARDSTICK}": cost["seconds"] / commands.analyze(_YARDSTICK)["seconds"],
    }


def times() -> None:
    """The time and peak memory of the command. Its models are those of the next table."""
    # Before anything large is loaded here, since a command inherits this process's peak memory.
    show({name: commands.analyze(name) for name in [_YARDSTICK, *studies.corpus().index]})


def answers() -> None:
    """A row for each study. Hidden genera are of one half of the subjects, by the other's model."""
    rows = {name: _row(name) for name in studies.corpus().index}
    names = list(rows)
    for title, half in (("Set the constants", names[::2]), ("Judge them", names[1::2])):
        print(f"\n{title}")
        show({name: rows[name] for name in half})
    table = pd.DataFrame(rows).T.infer_objects()
    print("\nAll:", table.mean(numeric_only=True).round(3).to_dict())


if __name__ == "__main__":
    run_parts(times, answers)
