"""Subjects who each have members of their own, and whose fates are known."""

import numpy as np
import pandas as pd

from q2_ltnlda import model_from_compositions

MEMBERS = 40
FEATURES = [f"{kind}{number}" for kind in "abc" for number in range(MEMBERS)]
MODEL = model_from_compositions(
    pd.DataFrame(np.kron(np.eye(3), np.ones(MEMBERS)), ["one", "two", "three"], FEATURES)
)


class Courses:
    """Add samples, and then take the table and the metadata."""

    def __init__(self, seed=1, concentration=0.1):
        self.rng = np.random.default_rng(seed)
        self._concentration = concentration
        self._rows = []

    def members(self):
        """Give a subject's own version of each subcommunity."""
        own = self.rng.dirichlet(np.full(MEMBERS, self._concentration), 3)
        return np.kron(np.eye(3), np.ones(MEMBERS)) * own.ravel()

    def add(self, who, day, shares, **columns):
        shares = shares * self.rng.lognormal(0, 0.3, len(FEATURES))
        counts = self.rng.multinomial(5000, shares / shares.sum())
        self._rows.append((counts, {"who": who, "day": day, **columns}))

    def tables(self):
        ids = [f"s{number:04}" for number in range(len(self._rows))]
        counts, columns = zip(*self._rows)
        return pd.DataFrame(counts, ids, FEATURES), pd.DataFrame(columns, ids)


def antibiotic(subjects=12):
    """The first subcommunity falls on day 2. It recovers in arm A, and is refilled in arm B."""
    courses = Courses()
    for number in range(subjects):
        before, arm = courses.members(), "AB"[number % 2]
        after = before if arm == "A" else np.vstack([courses.members()[:1], before[1:]])
        usual, treated = np.array([0.6, 0.3, 0.1]), np.array([0.01, 0.2, 0.79])
        for day, shares in enumerate([usual @ before] * 2 + [treated @ before, usual @ after]):
            courses.add(f"p{number}", day, shares, arm=arm)
    return courses.tables()


def transplants(recipients=8, concentration=0.1, seed=1):
    """Each recipient's later sample holds the share ``truth`` of their donor's."""
    courses = Courses(seed, concentration)
    for number, truth in enumerate(np.linspace(0.1, 0.9, recipients)):
        own, given = (courses.members().mean(axis=0) for _ in range(2))
        courses.add(f"d{number}", np.nan, given)
        courses.add(f"p{number}", 0, own, donor=f"d{number}")
        courses.add(
            f"p{number}", 7, truth * given + (1 - truth) * own, donor=f"d{number}", truth=truth
        )
    return courses.tables()
