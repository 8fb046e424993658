"""Register the semantic types, with their formats and transformers."""

from qiime2.plugin import Plugin

from .. import types
from ..sampler.model import Model
from ..types import transformers


def register(plugin: Plugin) -> None:
    plugin.register_semantic_types(types.LTNLDAModel)
    plugin.register_formats(
        types.LTNLDAModelJSONFormat,
        types.LTNLDAModelArraysFormat,
        types.LTNLDAModelTreeFormat,
        types.LTNLDAModelDirectoryFormat,
    )
    plugin.register_views(Model)
    plugin.register_artifact_class(
        types.LTNLDAModel,
        types.LTNLDAModelDirectoryFormat,
        description=(
            "A fitted model of subcommunities: its estimates and their intervals, convergence "
            "diagnostics, settings and seed, and a record of what was done to the input."
        ),
    )
    plugin.register_transformer(transformers.model_to_directory)
    plugin.register_transformer(transformers.directory_to_model)
