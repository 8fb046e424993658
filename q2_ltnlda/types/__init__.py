"""The plugin's semantic types, and how their artifacts are stored."""

from .formats import (
    LTNLDAModelArraysFormat,
    LTNLDAModelDirectoryFormat,
    LTNLDAModelJSONFormat,
    LTNLDAModelTreeFormat,
)
from .partition_file import LTNLDATuningPartitionDirectoryFormat, LTNLDATuningPartitionFormat
from .profiles_format import CompositionsFormat, TaxonomicProfilesFormat
from .score_formats import (
    LTNLDATuningDirectoryFormat,
    LTNLDATuningJSONFormat,
    LTNLDATuningTableFormat,
    PerplexityDirectoryFormat,
    PerplexityJSONFormat,
    PerplexityTableFormat,
    SampleFitDirectoryFormat,
    SampleFitJSONFormat,
    SampleFitTableFormat,
)
from .semantic_types import LTNLDAModel, LTNLDATuning, LTNLDATuningPartition, Perplexity, SampleFit

__all__ = [
    "CompositionsFormat",
    "LTNLDAModel",
    "LTNLDAModelArraysFormat",
    "LTNLDAModelDirectoryFormat",
    "LTNLDAModelJSONFormat",
    "LTNLDAModelTreeFormat",
    "LTNLDATuning",
    "LTNLDATuningDirectoryFormat",
    "LTNLDATuningJSONFormat",
    "LTNLDATuningPartition",
    "LTNLDATuningPartitionDirectoryFormat",
    "LTNLDATuningPartitionFormat",
    "LTNLDATuningTableFormat",
    "Perplexity",
    "PerplexityDirectoryFormat",
    "PerplexityJSONFormat",
    "PerplexityTableFormat",
    "SampleFit",
    "SampleFitDirectoryFormat",
    "SampleFitJSONFormat",
    "SampleFitTableFormat",
    "TaxonomicProfilesFormat",
]
