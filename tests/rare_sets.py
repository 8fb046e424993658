"""A cohort in which three sets of rare genera move together, beside two main subcommunities."""

import numpy as np
import pandas as pd

MOUTH = ["Parvimonas", "Gemella", "Solobacterium", "Fusobacterium"]
KIT = ["Ralstonia", "Sphingomonas", "Bradyrhizobium"]
ONE_FAMILY = ["Klebsiella", "Citrobacter", "Salmonella"]
_OTHERS = [
    f"{first}{second}ella" for first in "BCDFGHKLMNPR" for second in ("ar", "ot", "ig", "um")
]


def cohort(subjects=120, visits=1, seed=1, are_together=True):
    """Give the table, whose IDs are lineages, and the metadata. Most cases carry the mouth's."""
    rng = np.random.default_rng(seed)
    subject = np.repeat(np.arange(subjects), visits)
    is_case = np.arange(subjects) % 2 == 1
    main = rng.dirichlet([1, 1], len(subject)) @ rng.dirichlet(np.ones(len(_OTHERS)), 2)
    depth = (10 ** rng.uniform(3.5, 4.5, len(subject))).astype(int)

    def rare(names, chance):
        draws = rng.random((subjects, 1 if are_together else len(names)))
        return 0.002 * (draws < chance[:, None])[subject] * np.ones(len(names))

    kit = rng.lognormal(0, 1, (len(subject), 1 if are_together else 3)) * 8 / depth[:, None]
    mouth = rare(MOUTH, np.where(is_case, 0.7, 0.1))
    family = rare(ONE_FAMILY, np.full(subjects, 0.4))
    shares = np.hstack([main, mouth, kit * np.ones(3), family])
    shares *= rng.lognormal(0, 0.5, (subjects, shares.shape[1]))[subject]
    counts = [rng.multinomial(reads, row / row.sum()) for reads, row in zip(depth, shares)]
    lineages = [
        f"k__Bacteria;f__{'Entero' if name in ONE_FAMILY else name}ceae;g__{name}"
        for name in (*_OTHERS, *MOUTH, *KIT, *ONE_FAMILY)
    ]
    ids = [f"s{number:03}" for number in range(len(subject))]
    columns = {
        "who": [f"p{number}" for number in subject],
        "condition": np.where(is_case, "case", "control")[subject],
    }
    return pd.DataFrame(counts, ids, lineages), pd.DataFrame(columns, ids)
