"""Ask something of a finished model."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from .association.abundances import WHOLE
    from .association.covariates import Question, ask
    from .association.design import Design, plan_design
    from .association.effects import RESOLUTION, SIGNIFICANT, Association, estimate_effects
    from .association.interactions import shared_span
    from .association.regression import LEAST_OF_MODEL_ERROR
    from .association.remembered import with_remembered_columns
    from .association.terms import AnyTerm, Curve, Interaction, Term, family_of, is_curved
    from .matching.lineup import Lineup, Link, Place, line_up
    from .matching.matches import LEAST_SIMILARITY, table_of_matches
    from .matching.similarity import FEATURES, POWER, NothingToMatchBy
    from .measurements.screening import Screening, screen_measurements
    from .members.attribution import members_in
    from .members.decomposition import share_from_members
    from .members.depths import THINNED
    from .members.findings import Finding, findings_of
    from .members.ranks import AMONG_RELATIVES
    from .members.testing import Allowance, MemberTests, estimate_members
    from .tracking.changes import FROM_BASELINE, MOVED
    from .tracking.own_members import (
        CANNOT_TELL,
        FELL_TO,
        HAS_AT_BASELINE,
        IS_BACK_FROM,
        NOT_BACK,
        PARTLY_REFILLED,
        RECOVERED,
        REFILLED,
        STAYED,
        STILL_HAS,
    )
    from .tracking.tracking import Tracking, follow_subjects
    from .tracking.transplants import (
        FROM_DONOR,
        FROM_NEITHER,
        FROM_SELF,
        FROM_UNRELATED,
        MISSED_IN_SOURCE,
        MOST_UNRELATED,
    )
    from .tracking.visits import Columns, Visits
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
