"""The functions that notebooks and the plugin call.

Each checks its input once. They import the samplers only when called, because
every ``qiime`` command imports these modules and numba is slow to load.
"""
