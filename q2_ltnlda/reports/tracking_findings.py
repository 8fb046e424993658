"""What following the subjects shows, in sentences and small tables. Each subject counts once."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..data import counted
from ..questions import (
    CANNOT_TELL,
    FROM_BASELINE,
    FROM_DONOR,
    FROM_NEITHER,
    FROM_SELF,
    FROM_UNRELATED,
    MOVED,
    NOT_BACK,
    PARTLY_REFILLED,
    RECOVERED,
    REFILLED,
    SIGNIFICANT,
    STAYED,
    Tracking,
)
from .findings import rate
from .page import percent, two_digits

_MEASURES = {
    MOVED: "change between visits",
    FROM_BASELINE: "distance from the baseline",
    FROM_DONOR: "donor's share",
}
_ENDINGS = {
    RECOVERED: "It recovered.",
    PARTLY_REFILLED: "It was partly refilled.",
    REFILLED: "It was refilled.",
    CANNOT_TELL: "Whether they are the subject's own cannot be told.",
}
# A subcommunity with less of the recipients' samples is mostly stray reads.
_LEAST_DIVIDED = 0.02


def opening(tracking: Tracking) -> str:
    visits = tracking.visits
    by_visit = visits.means(tracking.changes)
    moved = by_visit[MOVED].groupby(level="subject").mean().dropna()
    if moved.empty:
        return "No subject was seen twice, so only the transplants are measured."
    if len(moved) == 1:
        who = f"In “{moved.index[0]}”"
    else:
        who = f"On average over the {len(moved):,} subjects who were seen more than once"
    share = percent(moved.mean())
    return f"{who}, {share} of a sample changed subcommunity from one visit to the next."


def differences(tracking: Tracking) -> list[str]:
    """Give a sentence for each finding, and one for each measure that has none."""
    table = tracking.comparison.table
    column = tracking.visits.columns.group
    sentences = []
    for measure, rows in table.groupby("measure", sort=False) if len(table) else ():
        clear = rows[rows["q"] <= SIGNIFICANT]
        if clear.empty:
            sentences.append(f"The {_MEASURES[measure]} does not clearly differ by “{column}”.")
        for row in clear.to_dict("records"):
            low, high = sorted(map(abs, (row["lower"], row["upper"])))
            sentences.append(
                f"The {_MEASURES[measure]} is {two_digits(abs(row['effect']))} percentage points "
                f"{'larger' if row['effect'] > 0 else 'smaller'} where “{column}” is "
                f"{row['group']} than where it is {row['reference']}, allowing for the times of "
                f"the visits (95% interval {two_digits(low)} to {two_digits(high)}; "
                f"{rate(row['q'])}). Its plain averages there are {percent(row['group-mean'])} and "
                f"{percent(row['reference-mean'])}."
            )
    return sentences


def largest_flow(tracking: Tracking) -> dict[str, Any] | None:
    flows = tracking.flows
    if not flows.any():
        return None
    giver, taker = np.unravel_index(flows.argmax(), flows.shape)
    ids = tracking.abundance.columns
    return {"from": ids[giver], "to": ids[taker], "share": flows.max(), "back": flows[taker, giver]}


def kept_members(own: pd.DataFrame) -> pd.DataFrame:
    """Give a row for each subcommunity that some subject had at the baseline."""
    rows = []
    for name, courses in own.groupby("subcommunity", sort=False):
        compared = courses.dropna(subset="own")
        fates = courses["fate"]
        rows.append(
            {
                "subcommunity": name,
                "had": len(courses),
                "compared": len(compared),
                "own": compared["own"].mean(),
                "strangers": compared["strangers"].mean(),
                "fell": int((fates != STAYED).sum()),
                "back": int((~fates.isin([STAYED, NOT_BACK])).sum()),
                "recovered": int((fates == RECOVERED).sum()),
                "refilled": int((fates == REFILLED).sum()),
            }
        )
    return pd.DataFrame(rows)


def _after_the_fall(course: dict[str, Any]) -> str:
    last = percent(course["last"])
    if course["fate"] == NOT_BACK:
        return f"It had not come back by the last visit, at {last}."
    strangers = "no other subject has it later"
    if not np.isnan(course["strangers"]):
        strangers = f"strangers have {percent(course['strangers'])} in common"
    return (
        f"It was back at {last} by the last visit, with {percent(course['own'])} of its members as "
        f"before, where {strangers}. {_ENDINGS[course['fate']]}"
    )


def falls(tracking: Tracking) -> list[dict[str, Any]]:
    """Tell of each subcommunity that fell in a subject. The largest that came back are first."""
    own = tracking.own_members
    fallen = own.assign(is_back=own["fate"] != NOT_BACK)[own["fate"] != STAYED]
    visits = tracking.visits
    return [
        {
            **course,
            "text": (
                f"fell from {percent(course['baseline'])} to {percent(course['lowest'])} at "
                f"“{visits.columns.time}” {visits.times.spelled(course['lowest-at'])}. "
                f"{_after_the_fall(course)}"
            ),
        }
        for course in fallen.sort_values(["is_back", "baseline"], ascending=False).to_dict(
            "records"
        )
    ]


class AboutTransplants(NamedTuple):
    is_clear: bool
    sentence: str
    by_recipient: pd.DataFrame
    by_subcommunity: list[dict[str, Any]]


def _transplant_sentence(means: pd.Series, recipients: int, is_clear: bool) -> str:
    donor = percent(means[FROM_DONOR])
    if np.isnan(means[FROM_UNRELATED]):
        return (
            "Nothing is claimed of the transplants: the study has no unrelated subject, to show "
            "what a stranger would get."
        )
    unrelated = percent(means[FROM_UNRELATED])
    if is_clear:
        return (
            f"On average over {recipients:,} recipients, {donor} of a later sample is traced to "
            f"the donor, where an unrelated donor would get {unrelated}. "
            f"{percent(means[FROM_SELF])} is traced to their own baseline, and "
            f"{percent(means[FROM_NEITHER])} to neither."
        )
    return (
        f"Nothing is claimed of the transplants. In {counted(recipients, 'recipient')}, the donor "
        f"gets {donor} of a later sample, which is not clearly beyond the {unrelated} of an "
        "unrelated donor. These subjects may share their microbes too much to tell, or be too few, "
        "or little took."
    )


def about_transplants(tracking: Tracking) -> AboutTransplants | None:
    if (transplants := tracking.transplants) is None:
        return None
    samples = tracking.visits.dated.loc[transplants.whole.index]
    recipient = samples["subject"]
    by_recipient = transplants.whole.groupby(recipient, sort=False).mean()
    is_clear = transplants.is_clear
    by_subcommunity = []
    for name, parts in transplants.within.items():
        means = parts.groupby(recipient).mean().mean()
        size = means[[FROM_DONOR, FROM_SELF, FROM_NEITHER]].sum()
        if size >= _LEAST_DIVIDED:
            by_subcommunity.append({"id": name, "size": size, "parts": (means / size).tolist()})
    donors = samples.groupby("subject")["donor"].agg(lambda names: ", ".join(names.unique()))
    return AboutTransplants(
        is_clear=is_clear,
        sentence=_transplant_sentence(by_recipient.mean(), len(by_recipient), is_clear),
        by_recipient=by_recipient.assign(donor=donors).reset_index(),
        by_subcommunity=by_subcommunity,
    )
