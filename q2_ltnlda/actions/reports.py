"""The visualizers. They import the reports only when called, to keep ``qiime`` quick."""

from pathlib import Path
from typing import Optional

import pandas as pd
from qiime2 import Metadata

from ..data import frame_of
from ..results import Model, Perplexity, Tuning


def _frame(metadata: Optional[Metadata]) -> Optional[pd.DataFrame]:
    return None if metadata is None else frame_of(metadata)


def summarize(
    output_dir: str,
    model: Model,
    taxonomy: pd.Series = None,
    perplexity: Perplexity = None,  # type: ignore[assignment]
    metadata: Metadata = None,
) -> None:
    from ..reports import write_summary
    from .typed_files import typed_files

    write_summary(Path(output_dir), model, taxonomy, _frame(metadata), perplexity, typed_files())


def plot_tuning(output_dir: str, tuning: Tuning) -> None:
    from ..reports import write_tuning_plot

    write_tuning_plot(Path(output_dir), tuning)


def compare(
    output_dir: str,
    models: Model,  # a list: QIIME 2 wants the view of its members
    taxonomy: pd.Series = None,
    metadata: Metadata = None,
) -> None:
    from ..reports import write_comparison

    write_comparison(Path(output_dir), models, taxonomy, _frame(metadata))  # type: ignore[arg-type]
