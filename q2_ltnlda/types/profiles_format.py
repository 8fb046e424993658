"""A profiler's merged table, and published compositions, for ``qiime tools import``."""

from functools import lru_cache
from pathlib import Path

import pandas as pd
from qiime2.plugin import ValidationError, model

from ..core import InputError, Notice
from ..data import Profiles, read_composition_file, read_profile_file


# An import validates a file and then transforms it, which need not read it again.
@lru_cache(maxsize=1)
def _read(path: Path, size: int, changed: int) -> Profiles:
    try:
        return read_profile_file(path)
    except InputError as error:
        raise ValidationError(str(error)) from error


class TaxonomicProfilesFormat(model.BinaryFileFormat):
    """A profiler's table of taxa in several samples: wide, either way round, or long."""

    def _validate_(self, level: str) -> None:
        self.read()

    def read(self) -> Profiles:
        status = (path := Path(str(self))).stat()
        return _read(path, status.st_size, status.st_mtime_ns)


class CompositionsFormat(model.BinaryFileFormat):
    """A table of published subcommunities as text, with the taxa as its rows or its columns."""

    def _validate_(self, level: str) -> None:
        self.read()

    def read(self) -> tuple[pd.DataFrame, list[Notice]]:
        try:
            return read_composition_file(Path(str(self)))
        except InputError as error:
            raise ValidationError(str(error)) from error
