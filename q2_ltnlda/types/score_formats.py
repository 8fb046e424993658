"""The formats of stored scores, as QIIME 2 validates them."""

from pathlib import Path

from qiime2.plugin import model

from .score_directories import PERPLEXITY, SAMPLE_FIT, TUNING

# Each directory lists its JSON file first, so that a newer format is reported as such. It is
# small enough to read whole at any level, and only that shows a table cut between two rows.


class PerplexityJSONFormat(model.TextFileFormat):
    """The format version, seed and notices of a model's scores."""

    def _validate_(self, level: str) -> None:
        PERPLEXITY.json.read(Path(str(self)))


class PerplexityTableFormat(model.TextFileFormat):
    """A model's score on each held-out sample, as TSV."""

    def _validate_(self, level: str) -> None:
        PERPLEXITY.tsv.require_whole(Path(str(self)))


class PerplexityDirectoryFormat(model.DirectoryFormat):
    """A model's scores on held-out samples: perplexity.json and perplexity.tsv."""

    description = model.File(PERPLEXITY.json.name, format=PerplexityJSONFormat)
    table = model.File(PERPLEXITY.tsv.name, format=PerplexityTableFormat)

    def _validate_(self, level: str) -> None:
        PERPLEXITY.read(Path(str(self)))


class LTNLDATuningJSONFormat(model.TextFileFormat):
    """The format version, recommendation, settings and notices of a cross-validation."""

    def _validate_(self, level: str) -> None:
        TUNING.json.read(Path(str(self)))


class LTNLDATuningTableFormat(model.TextFileFormat):
    """The score of each fit of a cross-validation, as TSV."""

    def _validate_(self, level: str) -> None:
        TUNING.tsv.require_whole(Path(str(self)))


class LTNLDATuningDirectoryFormat(model.DirectoryFormat):
    """A cross-validation over K and C: tuning.json and tuning.tsv."""

    description = model.File(TUNING.json.name, format=LTNLDATuningJSONFormat)
    table = model.File(TUNING.tsv.name, format=LTNLDATuningTableFormat)

    def _validate_(self, level: str) -> None:
        TUNING.read(Path(str(self)))


class SampleFitJSONFormat(model.TextFileFormat):
    """The format version, and the line between typical and atypical samples."""

    def _validate_(self, level: str) -> None:
        SAMPLE_FIT.json.read(Path(str(self)))


class SampleFitTableFormat(model.TextFileFormat):
    """How well a model describes each sample, as TSV."""

    def _validate_(self, level: str) -> None:
        SAMPLE_FIT.tsv.require_whole(Path(str(self)))


class SampleFitDirectoryFormat(model.DirectoryFormat):
    """How well a model describes each sample: fit.json and fit.tsv."""

    description = model.File(SAMPLE_FIT.json.name, format=SampleFitJSONFormat)
    table = model.File(SAMPLE_FIT.tsv.name, format=SampleFitTableFormat)

    def _validate_(self, level: str) -> None:
        SAMPLE_FIT.read(Path(str(self)))
