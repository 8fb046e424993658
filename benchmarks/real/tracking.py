"""``track``: are transplants traced to their donors, and are random groups left alone?"""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from q2_ltnlda import Model, track
from q2_ltnlda.api import predict_as_fitted
from q2_ltnlda.questions import Columns, follow_subjects
from q2_ltnlda.questions.tracking.changes import changes_of
from q2_ltnlda.questions.tracking.comparing import compare_groups
from q2_ltnlda.questions.tracking.visits import read_visits
from q2_ltnlda.reports import write_tracking

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from ..peer import timed
from . import commands
from .analysing import analysed

# None of these draws had a part in setting a constant, but the first three studies had.
_DRAWS = range(9001, 9031)
_TIMES = {
    "ibd": "timepoint",
    "gut-diet": "day",
    "ibs-mars": "timepoint",
    "antibiotics": "time",
    "ecam": "month",
}
_HUMAN = ("ibd", "gut-diet", "ibs-mars")
_MOST_PAIRS = 12
_READS = 10_000
_RANDOM_GROUPS = 200


def _model(name: str) -> Model:
    return commands.output(name, "model", Model)


def _two_sources(sample: np.ndarray, sources: np.ndarray) -> float:
    """Give the first source's share in a plain mixture of features."""
    is_known = sources.any(axis=0) & (sample > 0)
    weights, sources = np.full(2, 0.5), sources[:, is_known]
    for _ in range(100):
        weights *= sources @ (sample[is_known] / (weights @ sources))
    return float(weights[0] / sample.sum())


def _made_up(name: str, seed: int) -> dict:
    """Mix later samples of a recipient and a donor. An earlier sample of each is the source."""
    rng, table = np.random.default_rng(seed), studies.frame(name)
    shares = table.div(table.sum(axis=1), axis=0)
    time = pd.to_numeric(studies.metadata(name)[_TIMES[name]], errors="coerce")[table.index]
    courses = [times.dropna().sort_values() for _, times in time.groupby(studies.subjects(name))]
    pairs = [
        shares.loc[times.index[np.sort(rng.choice(len(times), 2, replace=False))]].to_numpy()
        for times in courses
        if len(times) > 1
    ]
    pairs = [pairs[place] for place in rng.permutation(len(pairs))[: 2 * _MOST_PAIRS]]
    rows, columns, results = [], [], []
    for number, (recipient, donor) in enumerate(zip(pairs[::2], pairs[1::2])):
        truth = rng.uniform()
        mixed = truth * donor[1] + (1 - truth) * recipient[1]
        rows += [donor[0], recipient[0], mixed]
        columns += [
            (f"d{number}", 0, None),
            (f"r{number}", 0, f"d{number}"),
            (f"r{number}", 1, f"d{number}"),
        ]
        stranger = pairs[(2 * number + 3) % len(pairs)][0]
        results.append(
            {
                "truth": truth,
                "two sources": _two_sources(mixed, np.array([donor[0], recipient[0]])),
                "two sources, stranger": _two_sources(mixed, np.array([stranger, recipient[0]])),
            }
        )
    counts = [rng.multinomial(_READS, row / row.sum()) for row in rows]
    made = pd.DataFrame(counts, columns=table.columns).rename(index="made-{}".format)
    metadata = pd.DataFrame(columns, made.index, ["who", "day", "donor"])
    changes = track(made, _model(name), metadata, "who", "day", donor="donor")[2::3]
    ours = {
        "ours": changes["from-donor"].to_numpy(),
        "ours, stranger": changes["from-unrelated-donor"].to_numpy(),
    }
    return pd.DataFrame(results).assign(**ours).to_dict("list")


def made_up() -> None:
    """The correlation with the truth, the donor's share of a true 0.5, and a stranger's."""
    rows = {}
    for name in _HUMAN:
        draws = pd.concat(
            pd.DataFrame(kept(f"track-{name}-{seed}", partial(_made_up, name, seed)))
            for seed in _DRAWS
        )
        rows[name] = {}
        for method in ("ours", "two sources"):
            rows[name][f"{method}: r"] = draws[method].corr(draws["truth"])
            rows[name][f"{method}: donor"] = draws[method].mean() / draws["truth"].mean() / 2
            rows[name][f"{method}: stranger"] = draws[f"{method}, stranger"].mean()
    show(rows)


def _own_donor_first() -> dict:
    table, metadata = studies.frame("fmt-kump"), studies.metadata("fmt-kump")
    by_donor = {}
    for donor in metadata["donor"].dropna().unique():
        swapped = metadata.assign(donor=metadata["donor"].mask(metadata["donor"].notna(), donor))
        changes = track(table, _model("fmt-kump"), swapped, "subject", "day", 1, "donor")
        by_donor[donor] = changes["from-donor"]
    shares = pd.DataFrame(by_donor).dropna()
    is_first = shares.idxmax(axis=1) == metadata.loc[shares.index, "donor"]
    return {"samples": len(shares), "donors": len(by_donor), "own donor first": is_first.mean()}


def real_transplants() -> None:
    """The share of samples after a transplant in which the own donor gets more than any other."""
    show({"fmt-kump": kept("track-fmt-kump", _own_donor_first)})


def antibiotics() -> None:
    """Each patient's mean from-baseline, in each phase of two courses of ciprofloxacin."""
    metadata = studies.metadata("antibiotics")
    changes = track(
        studies.frame("antibiotics"), _model("antibiotics"), metadata, "ind", "time", 11
    )
    phases = changes["from-baseline"].groupby([metadata["ind"], metadata["condition"]]).mean()
    show(phases.unstack()[metadata["condition"].unique()].T)


def _random_groups(name: str, is_uneven: bool) -> dict:
    abundance, rng = _model(name).abundance, np.random.default_rng(_DRAWS[0])
    metadata = studies.metadata(name).loc[abundance.index]
    subject, time = studies.subject_column(name), _TIMES[name]
    number = pd.factorize(metadata[subject])[0]
    visit = metadata[time].groupby(number).rank(method="dense")
    findings = 0
    for _ in range(_RANDOM_GROUPS):
        arm = (rng.permutation(number.max() + 1) % 2)[number]
        used = metadata.assign(arm=np.array(["A", "B"])[arm])[
            ~(is_uneven & (arm == 1) & (visit % 2 == 0))
        ]
        visits = read_visits(used, list(used.index), Columns(subject, time, group="arm"), None)
        tests = compare_groups(
            abundance, changes_of(abundance, visits), ["moved", "from-baseline"], visits
        ).table
        findings += (tests["q"] <= 0.05).any()
    return {"false": findings / _RANDOM_GROUPS}


def random_groups() -> None:
    """The share of draws with a finding, also where one group is sampled twice as often."""
    show(
        {
            f"{name}, uneven: {is_uneven}": kept(
                f"track-random-{name}-{is_uneven}", partial(_random_groups, name, is_uneven)
            )
            for name in ("ibd", "ecam")
            for is_uneven in (False, True)
        }
    )


def _large() -> dict:
    """Each of 500 subjects mixes three real samples at 20 visits, and half of them have a donor."""
    rng, real = np.random.default_rng(_DRAWS[0]), studies.frame("gut-lifespan")
    shares = real.div(real.sum(axis=1), axis=0).to_numpy()
    mixed = np.vstack(
        [rng.dirichlet(np.ones(3), 20) @ shares[rng.choice(len(shares), 3)] for _ in range(500)]
    )
    counts = [rng.multinomial(_READS, row / row.sum()) for row in mixed]
    table = pd.DataFrame(counts, columns=real.columns).rename(index=str)
    who = np.repeat(np.arange(500), 20)
    columns = {
        "who": who,
        "day": np.tile(np.arange(20), 500),
        "donor": np.where(who % 2, who - 1, np.nan),
    }
    metadata = pd.DataFrame({**columns, "arm": np.where(who % 4 < 2, "A", "B")}, table.index)
    tree = studies.load("gut-lifespan").tree
    model, analysing = timed(partial(analysed, table, tree, groups=metadata["who"]))

    def page() -> None:
        roles = Columns("who", "day", "donor", "arm")
        with tempfile.TemporaryDirectory() as folder:
            write_tracking(
                Path(folder),
                follow_subjects(table, model, metadata, roles, 2, predict_as_fitted),
                model,
            )

    tracking = timed(page)[1]
    return {"track": tracking, "analyze": analysing, "ratio": tracking / analysing}


def large() -> None:
    """The whole page for 10,000 samples of 500 subjects, over the library's analysis of them."""
    show({"10,000 samples": kept("track-large", _large)})


if __name__ == "__main__":
    run_parts(made_up, real_transplants, antibiotics, random_groups, large)
