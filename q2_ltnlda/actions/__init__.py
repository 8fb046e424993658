"""The functions behind the plugin's actions. Each calls the sampler and wraps its result.

QIIME 2 reads their annotations as objects, so these modules cannot use
``from __future__ import annotations``, and several outputs are written ``(A, B)``.
"""
