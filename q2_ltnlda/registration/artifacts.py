"""Register the semantic types, with their formats and transformers."""

from q2_types.sample_data import SampleData
from qiime2.plugin import Plugin

from .. import types
from ..actions.profiles import compositions_to_biom, profiles_to_biom
from ..results import Model, Perplexity, SampleFit, Tuning, TuningPartition
from ..types.transformers import TRANSFORMERS


def register(plugin: Plugin) -> None:
    plugin.register_semantic_types(
        types.LTNLDAModel,
        types.Perplexity,
        types.LTNLDATuning,
        types.LTNLDATuningPartition,
        types.SampleFit,
    )
    plugin.register_formats(
        types.LTNLDAModelJSONFormat,
        types.LTNLDAModelArraysFormat,
        types.LTNLDAModelTreeFormat,
        types.LTNLDAModelDirectoryFormat,
        types.PerplexityJSONFormat,
        types.PerplexityTableFormat,
        types.PerplexityDirectoryFormat,
        types.LTNLDATuningJSONFormat,
        types.LTNLDATuningTableFormat,
        types.LTNLDATuningDirectoryFormat,
        types.LTNLDATuningPartitionFormat,
        types.LTNLDATuningPartitionDirectoryFormat,
        types.SampleFitJSONFormat,
        types.SampleFitTableFormat,
        types.SampleFitDirectoryFormat,
        types.TaxonomicProfilesFormat,
        types.CompositionsFormat,
    )
    plugin.register_views(Model, Perplexity, SampleFit, Tuning, TuningPartition)
    plugin.register_artifact_class(
        types.LTNLDAModel,
        types.LTNLDAModelDirectoryFormat,
        description=(
            "A fitted model of subcommunities: its estimates and their intervals, convergence "
            "diagnostics, settings and seed, and a record of what was done to the input."
        ),
    )
    plugin.register_artifact_class(
        SampleData[types.Perplexity],
        types.PerplexityDirectoryFormat,
        description="How well a model predicts each held-out sample. Lower is better.",
    )
    plugin.register_artifact_class(
        types.LTNLDATuning,
        types.LTNLDATuningDirectoryFormat,
        description=(
            "The replication and perplexity of LTN-LDA at each K and C, and of plain LDA at each "
            "K, with the settings that are recommended."
        ),
    )
    plugin.register_artifact_class(
        types.LTNLDATuningPartition,
        types.LTNLDATuningPartitionDirectoryFormat,
        description="The scores of some of the fits for choosing K and C.",
    )
    plugin.register_artifact_class(
        SampleData[types.SampleFit],
        types.SampleFitDirectoryFormat,
        description="How much of each sample a model explains, and whether that is typical.",
    )
    for transformer in (*TRANSFORMERS, profiles_to_biom, compositions_to_biom):
        plugin.register_transformer(transformer)
