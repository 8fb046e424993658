"""The report that follows each subject through time."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from ..data import in_order
from ..questions import (
    SIGNIFICANT,
    Tracking,
    Visits,
)
from ..results import Model
from . import tracking_findings
from .association import identities_of
from .colours import colour
from .levels import KINDS
from .page import rounded, rounded_shares, write_page, write_tsv
from .roles import MOST_GROUPS
from .tracking_methods import tracking_paragraph

_DONORS = "Donors"
_NO_GROUP = "No value"


def _group_of_subjects(visits: Visits) -> pd.Series:
    """A subject is drawn under its commonest group."""
    dated = visits.dated
    sizes = dated.groupby(["subject", "group"]).size().sort_values(ascending=False, kind="stable")
    commonest = sizes.reset_index().drop_duplicates("subject").set_index("subject")["group"]
    subjects = pd.Index(dated["subject"].unique())
    group = commonest.reindex(subjects).astype(object)
    group[group.isna() & subjects.isin(visits.samples["donor"])] = _DONORS
    return group.fillna(_NO_GROUP if visits.columns.group else "")


def _courses(tracking: Tracking, measures: list[str]) -> list[dict[str, Any]]:
    """Give each group's subjects, with their visits."""
    visits = tracking.visits
    abundance = dict(iter(visits.means(tracking.abundance).groupby(level="subject")))
    changes = dict(iter(visits.means(tracking.changes[measures]).groupby(level="subject")))
    group = _group_of_subjects(visits)
    names = sorted(in_order(list(group.unique())), key=lambda name: name in (_DONORS, _NO_GROUP))
    return [
        {
            "name": name,
            "colour": colour(number),
            "subjects": [
                {
                    "name": subject,
                    "times": abundance[subject].index.get_level_values("time").tolist(),
                    "shares": rounded_shares(abundance[subject].to_numpy().T),
                    "changes": dict(zip(measures, rounded(changes[subject].to_numpy().T))),
                }
                for subject in group.index[group == name]
            ],
        }
        for number, name in enumerate(names)
    ]


def _time_axis(visits: Visits) -> dict[str, Any]:
    first_date = visits.times.column.first_date
    return {
        "name": visits.columns.time,
        "firstDate": None if first_date is None else first_date.isoformat(),
        "steps": visits.times.steps,
        "baseline": visits.baseline,
    }


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def write_tracking(folder: Path, tracking: Tracking, model: Model) -> None:
    visits = tracking.visits
    cards = identities_of(list(tracking.abundance), model, None)
    by_id = {card["id"]: card for card in cards}
    measures = tracking.measures
    transplants = tracking_findings.about_transplants(tracking)
    own = tracking.own_members
    kept = tracking_findings.kept_members(own)

    write_tsv(folder / "changes.tsv", tracking.changes.reset_index())
    write_tsv(
        folder / "own-members.tsv",
        own.assign(**{"lowest-at": own["lowest-at"].map(visits.times.spelled)}),
    )
    data = {
        "subcommunities": cards,
        "groups": _courses(tracking, measures),
        "time": _time_axis(visits),
        "measures": measures,
        "palette": [colour(number) for number in range(MOST_GROUPS)],
        "flows": rounded(tracking.flows),
        "kept": _records(kept),
        "recipients": [] if transplants is None else _records(transplants.by_recipient),
    }
    write_page(
        folder,
        "tracking",
        ["subjects.js", "changes.js", "transplants.js"],
        data,
        visits=visits,
        opening=tracking_findings.opening(tracking),
        measures=measures,
        comparison=tracking.comparison.table,
        differences=tracking_findings.differences(tracking),
        largest_flow=tracking_findings.largest_flow(tracking),
        kept=_records(kept),
        falls=tracking_findings.falls(tracking),
        transplants=transplants,
        by_id=by_id,
        kinds=KINDS,
        notices=[*tracking.notices, *tracking.comparison.notices],
        significant=SIGNIFICANT,
        methods=tracking_paragraph(tracking),
    )
