"""Pages. None of them knows QIIME 2."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from .association import write_association
    from .comparison import write_comparison
    from .first_screen import CLOSING_LINES
    from .measurements import write_measurements
    from .members import write_members
    from .next_step import README_FILES, Files
    from .summary import write_summary
    from .tracking import write_tracking
    from .tuning import write_tuning_plot
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
