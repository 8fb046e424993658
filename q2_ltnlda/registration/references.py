"""The works that the plugin and its actions cite."""

from qiime2.plugin import Citations

_citations = Citations.load("citations.bib", package="q2_ltnlda")

CLUSTER_ROBUST_PAPER = _citations["pustejovsky2018cluster"]
LDA_PAPER = _citations["blei2003lda"]
LTNLDA_PAPER = _citations["leblanc2023ltnlda"]
POLYA_GAMMA_PAPER = _citations["polson2013polyagamma"]
RHAT_PAPER = _citations["vehtari2021rhat"]
