"""The semantic types that the plugin adds to QIIME 2."""

from qiime2.plugin import SemanticType

LTNLDAModel = SemanticType("LTNLDAModel")
