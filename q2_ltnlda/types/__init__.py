"""The plugin's semantic types, and how their artifacts are stored."""

from .formats import (
    LTNLDAModelArraysFormat,
    LTNLDAModelDirectoryFormat,
    LTNLDAModelJSONFormat,
    LTNLDAModelTreeFormat,
)
from .score_formats import (
    LTNLDATuningDirectoryFormat,
    LTNLDATuningJSONFormat,
    LTNLDATuningTableFormat,
    PerplexityDirectoryFormat,
    PerplexityJSONFormat,
    PerplexityTableFormat,
)
from .semantic_types import LTNLDAModel, LTNLDATuning, Perplexity

__all__ = [
    "LTNLDAModel",
    "LTNLDAModelArraysFormat",
    "LTNLDAModelDirectoryFormat",
    "LTNLDAModelJSONFormat",
    "LTNLDAModelTreeFormat",
    "LTNLDATuning",
    "LTNLDATuningDirectoryFormat",
    "LTNLDATuningJSONFormat",
    "LTNLDATuningTableFormat",
    "Perplexity",
    "PerplexityDirectoryFormat",
    "PerplexityJSONFormat",
    "PerplexityTableFormat",
]
