"""What QIIME 2 is told about the plugin. Each action family has a ``register(plugin)``.

Help text is for microbiologists. Galaxy reads it as reStructuredText.
"""
