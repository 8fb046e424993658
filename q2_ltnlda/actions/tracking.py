"""Follow each subject through time, and a transplant from its donor."""

from pathlib import Path
from typing import Optional, Union

from qiime2 import Metadata

from ..api import predict_as_fitted
from ..core import warn_of
from ..data import CountTable
from ..framework import prominent_warnings
from ..results import Model


def track(
    output_dir: str,
    table: CountTable,
    model: Model,
    metadata: Metadata,
    subject: str,
    time: str,
    baseline: Union[float, str, None] = None,
    donor: Optional[str] = None,
    group: Optional[str] = None,
) -> None:
    from ..questions import Columns, follow_subjects
    from ..reports import write_tracking

    # A form that was left blank may give empty text.
    columns = Columns(subject, time, donor or None, group or None)
    with prominent_warnings():
        tracking = follow_subjects(table, model, metadata, columns, baseline, predict_as_fitted)
        warn_of([*tracking.notices, *tracking.comparison.notices])
        write_tracking(Path(output_dir), tracking, model)
