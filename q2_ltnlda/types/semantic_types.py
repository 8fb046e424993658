"""The semantic types that the plugin adds to QIIME 2."""

from q2_types.sample_data import SampleData
from qiime2.plugin import SemanticType

LTNLDAModel = SemanticType("LTNLDAModel")
LTNLDATuning = SemanticType("LTNLDATuning")
LTNLDATuningPartition = SemanticType("LTNLDATuningPartition")
Perplexity = SemanticType("Perplexity", variant_of=SampleData.field["type"])
SampleFit = SemanticType("SampleFit", variant_of=SampleData.field["type"])
