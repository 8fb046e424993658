"""Tests of the plugin, in real QIIME 2."""
