"""The works that the plugin and its actions cite."""

from qiime2.plugin import CitationRecord, Citations

_citations = Citations.load("citations.bib", package="q2_ltnlda")

LDA_PAPER = _citations["blei2003lda"]
LTNLDA_PAPER = _citations["leblanc2023ltnlda"]
POLYA_GAMMA_PAPER = _citations["polson2013polyagamma"]
RHAT_PAPER = _citations["vehtari2021rhat"]


def _cited(*keys: str) -> list[CitationRecord]:
    return [_citations[key] for key in keys]


# The methods that each page's paragraph for a paper can name.
OF_SUMMARY = _cited("hoerl1970ridge", "ward1963grouping", "tierney1986laplace", "salter2014reagent")
OF_TESTS = _cited(
    *("pustejovsky2018cluster", "mackinnon1985hc2", "satterthwaite1946variance"),
    *("box1954quadratic", "benjamini1995fdr"),
)
OF_MEMBERS = [*OF_TESTS, *_cited("simes1986bonferroni")]
