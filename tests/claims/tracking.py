"""What the page of track says."""

import re

import numpy as np
import pandas as pd

from .study import SHARE, plain, shows


class Visits:
    """Plain arithmetic on the abundances, by subject and time."""

    def __init__(self, study, course):
        self.study = study
        self.who = (
            study.metadata[course.subject].map(plain, na_action="ignore").str.removesuffix(".0")
        )
        self.time = pd.to_numeric(study.metadata[course.time], errors="coerce")
        self.means = study.abundance.groupby(
            [self.who.rename("who"), self.time.rename("time")]
        ).mean()
        first = self.time.groupby(self.who).transform("min")
        self.is_baseline = self.time <= (first if course.baseline is None else course.baseline)
        self.baseline = study.abundance[self.is_baseline].groupby(self.who).mean()
        self.is_dated = self.who.notna() & self.time.notna()

    def changes(self):
        before = self.means.groupby("who").shift().reindex(list(zip(self.who, self.time)))
        others = {"moved": before, "from-baseline": self.baseline.reindex(self.who)}
        shares = self.study.abundance
        apart = {
            name: (shares - other.to_numpy()).abs().sum(axis=1, skipna=False) / 2
            for name, other in others.items()
        }
        return pd.DataFrame(apart).where(self.is_dated)

    def later(self, subject):
        times = self.time[(self.who == subject) & ~self.is_baseline].dropna().unique()
        return self.means.loc[subject].loc[np.sort(times)]


def _text(report, selector):
    return [plain(text) for text in report.frame.locator(selector).all_text_contents()]


def changes(visits, report, listed):
    true = visits.changes()
    if not np.allclose(listed.loc[true.index, true.columns], true, atol=1e-4, equal_nan=True):
        yield "changes.tsv is not what the abundances give"
    moved = true["moved"].groupby([visits.who, visits.time]).mean().groupby(level=0).mean().dropna()
    (opening,) = _text(report, "#opening strong")
    if (
        not shows(re.search(SHARE, opening)[0], moved.mean())
        or f" {len(moved):,} subj" not in opening
    ):
        yield f"{len(moved)} subjects moved by {moved.mean():.3f}, but: {opening}"
    drawn = report.numbers("subjects", dtype={"subject": str}).set_index(["subject", "time"])
    if not np.allclose(drawn[visits.means.columns].mean(), visits.means.mean(), atol=1e-3):
        yield "the first figure is not of the abundances"


def differences(visits, report, listed):
    names = {"change": "moved", "distance": "from-baseline", "donor's": "from-donor"}
    for text in _text(report, "#differences li"):
        pattern = r"The (\S+) .* where “(.+?)” is (.+?) than where it is (.+?), .* "
        pattern += rf"are ({SHARE}) and ({SHARE})"
        if told := re.match(pattern, text):
            values = listed.loc[visits.who.index, names[told[1]]]
            values = values if told[1] == "change" else values[~visits.is_baseline]
            for level, share in zip(told.group(3, 4), told.group(5, 6)):
                own = values[visits.study.where(told[2], level)[values.index]]
                if not shows(share, own.groupby(visits.who).mean().mean()):
                    yield f"not the plain average of {level}: {text}"
        elif "does not clearly differ" not in text:
            yield f"cannot be checked: {text}"


def flows(visits, report):
    steps = visits.means.groupby("who").diff().dropna()
    drawn = report.numbers("flows")
    for side, part in (("from", (-steps).clip(lower=0)), ("to", steps.clip(lower=0))):
        true = part.groupby("who").mean().mean()
        if not np.allclose(drawn.groupby(side)["share"].sum()[true.index], true, atol=1e-4):
            yield f"the flows {side} the subcommunities are not the subjects' mean changes"
    (text,) = _text(report, "#largest-flow")
    largest = drawn.loc[drawn["share"].idxmax()]
    named = [f"subcommunity-{number}" for number in re.findall(r"Subcommunity (\d+)", text)]
    if named != [largest["from"], largest["to"]] or not shows(
        re.search(SHARE, text)[0], largest["share"], 1e-6
    ):
        yield f"the largest flow is {largest.tolist()}, but: {text}"


def _in_common(visits, model, subject, name):
    members = model.sample_compositions(name).mul(visits.study.abundance[name], axis=0)
    is_own = visits.who == subject
    before = members[is_own & visits.is_baseline].sum()
    last = members[is_own & (visits.time == visits.later(subject).index[-1])].sum()
    return np.minimum(before / before.sum(), last / last.sum()).sum()


def falls(visits, report, model):
    pattern = (
        rf"In “(.+?)”, Subcommunity (\d+) .* fell from ({SHARE}) to ({SHARE}) at “.+?” (\S+)\. (.*)"
    )
    for text in _text(report, "#falls li"):
        subject, number, before, lowest, when, rest = re.match(pattern, text).groups()
        name = f"subcommunity-{number}"
        later, usual = visits.later(subject)[name], visits.baseline.at[subject, name]
        last, *members = re.findall(SHARE, rest)
        is_true = all(map(shows, (before, lowest, last), (usual, later.min(), later.iloc[-1])))
        is_true &= float(when) == float(f"{later.idxmin():.4g}") or float(when) == later.idxmin()
        is_true &= ("was back" in rest) == (later.iloc[-1] >= usual / 2)
        if members:
            is_true &= shows(members[0], _in_common(visits, model, subject, name), 0.03)
        if not is_true:
            yield f"false: {text}"


def transplants(visits, report, listed):
    for text in _text(report, "#transplants"):
        columns = ["from-donor", "from-unrelated-donor", "from-self", "from-neither"]
        means = listed[columns].groupby(visits.who).mean().dropna(subset="from-donor")
        if (
            not all(map(shows, re.findall(SHARE, text), means.mean()))
            or f" {len(means)} recip" not in text
        ):
            yield f"changes.tsv has {means.mean().tolist()}, but: {text}"
        donor_of = visits.study.metadata[visits.study.course.donor]
        shares = visits.study.fitted_shares
        for sample, told in listed["from-donor"].dropna().items():
            of_donor = shares[visits.who == donor_of[sample]].any()
            # A fifth of a source is allowed for what its samples missed.
            if 0.75 * told > shares.loc[sample, of_donor].sum() + 0.01:
                yield f"{sample} has less than {told:.2f} in features that its donor has"
