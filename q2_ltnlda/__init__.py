"""Microbial subcommunities with LTN-LDA, as a QIIME 2 plugin and a library."""

__version__ = "0.1.0"
