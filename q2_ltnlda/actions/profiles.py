"""Import a profiler's merged table, or published compositions, as a feature table."""

import unicodedata
from collections.abc import Iterable
from contextlib import suppress

import biom
from q2_types.feature_table import BIOMV210Format, FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import ValidationError

from ..core import some_of, warn_of
from ..data import notice_about, what_was_read
from ..framework import announce, prominent_warnings, semantic_type_of
from ..types import CompositionsFormat, TaxonomicProfilesFormat
from .outputs import as_biom, written


def _in_ascii(name: str) -> str:
    letters = (it for it in unicodedata.normalize("NFKD", name) if not unicodedata.combining(it))
    return "".join(letters).encode("ascii", "backslashreplace").decode().replace("\\", "_")


def _readable(table: biom.Table, kept_ids: Iterable[str] = ()) -> BIOMV210Format:
    """With most releases of numpy, biom writes letters such as ä and cannot read them back."""
    file, odd = (
        written(table),
        [it for it in (*table.ids(), *table.ids("observation")) if not it.isascii()],
    )
    with suppress(UnicodeError, TypeError):
        if not odd or biom.load_table(str(file)) is not None:
            return file
    why = "the BIOM format's reader in this QIIME 2 takes no other letters"
    ids = [[_in_ascii(it) for it in table.ids(axis)] for axis in ("observation", "sample")]
    if set(kept_ids) & set(odd) or any(len(set(it)) < len(it) for it in ids):
        raise ValidationError(f"Write {some_of(map(str, odd))} in plain English letters: {why}.")
    with prominent_warnings():
        warn_of(
            notice_about("respelled", f"Names were respelled, since {why}", map(str, odd), "name")
        )
    return written(biom.Table(table.matrix_data, *ids))


def profiles_to_biom(file: TaxonomicProfilesFormat) -> BIOMV210Format:
    found, wanted = file.read(), semantic_type_of(file)
    if wanted is not None and wanted <= FeatureTable[RelativeFrequency]:
        found = found.as_fractions()
    elif wanted is not None and not (found.has_counts and wanted <= FeatureTable[Frequency]):
        has = (
            "counts, for FeatureTable[Frequency] too" if found.has_counts else "no counts of reads"
        )
        raise ValidationError(
            f"Import this table as FeatureTable[RelativeFrequency]: it has {has}."
        )
    announce(found.what_was_read)
    with prominent_warnings():
        warn_of(found.notices)
    # Samples must keep their names, or the metadata would no longer match.
    return _readable(
        biom.Table(found.values.T, found.feature_ids, found.sample_ids), found.sample_ids
    )


def compositions_to_biom(file: CompositionsFormat) -> BIOMV210Format:
    (table, notices), wanted = file.read(), semantic_type_of(file)
    if wanted is not None and not wanted <= FeatureTable[RelativeFrequency]:
        raise ValidationError("Import compositions as FeatureTable[RelativeFrequency].")
    announce(what_was_read(table))
    with prominent_warnings():
        warn_of(notices)
    return _readable(as_biom(table))
