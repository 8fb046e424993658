"""How subjects were followed, in a paragraph for a paper."""

from .. import __version__
from ..questions import (
    FELL_TO,
    HAS_AT_BASELINE,
    IS_BACK_FROM,
    MISSED_IN_SOURCE,
    MOST_UNRELATED,
    STILL_HAS,
    Tracking,
    Visits,
)


def _baseline(visits: Visits) -> str:
    if visits.baseline is None:
        return "their first visit"
    last = visits.times.spelled(visits.baseline)
    return f"the mean of their samples up to {visits.columns.time} {last}"


def tracking_paragraph(tracking: Tracking) -> str:
    visits = tracking.visits
    dated = visits.dated
    sentences = [
        f"We followed {dated['subject'].nunique():,} subjects in {len(dated):,} samples, using "
        f"q2-ltnlda {__version__}. Change was the total variation distance between abundances of "
        f"subcommunities, from a subject's last visit and from {_baseline(visits)}."
    ]
    if len(tracking.comparison.table):
        sentences.append(
            "Groups were compared by linear regression, allowing for the times of the visits, with "
            "standard errors that were cluster-robust by subject (Pustejovsky and Tipton, 2018) "
            "and one false discovery rate (Benjamini and Hochberg, 1995). In any group that was "
            "sampled more often, visits were skipped to make the steps about as long."
        )
    if len(tracking.own_members):
        sentences.append(
            "Each sample's reads were divided among the subcommunities. Where one had at least "
            f"{HAS_AT_BASELINE:.0%} of a baseline, its members there were compared with those at "
            f"the last visit where it had {STILL_HAS:.0%}, in the same subject and in others. It "
            f"fell if it went under {FELL_TO:.0%} of its baseline share, and was back at "
            f"{IS_BACK_FROM:.0%}."
        )
    if tracking.transplants is not None:
        sentences.append(
            "Each later sample of a recipient was fitted, feature by feature and by negative "
            "binomial quasi-likelihood, as a mixture of the donor's mean sample, the recipient's "
            "baseline and the mean of the other subjects. The first two were each blended with "
            f"{MISSED_IN_SOURCE:.0%} of the third. This was repeated with up to {MOST_UNRELATED} "
            "unrelated subjects in the donor's place."
        )
    return " ".join(sentences)
