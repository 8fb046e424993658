"""A view of a feature table that knows whether its artifact was typed as counts."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import biom
from q2_types.feature_table import BIOMV210Format

from ..sampler.api.preparing import shared
from ..sampler.inputs.table import CountTable
from ..sampler.inputs.table_sources import read_table


def biom_to_count_table(file: BIOMV210Format) -> CountTable:
    return shared(str(file), partial(_read, file))


def _read(file: BIOMV210Format) -> CountTable:
    # An action is not told its input's type, but every archive has it beside the data folder.
    record = Path(str(file)).parent.with_name("metadata.yaml")
    lines = record.read_text(encoding="utf-8").splitlines() if record.is_file() else []
    is_counts = any(line.startswith("type:") and "[Frequency" in line for line in lines)
    return replace(read_table(file.view(biom.Table))[0], is_typed_as_counts=is_counts)
