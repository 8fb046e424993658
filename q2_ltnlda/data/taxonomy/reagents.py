"""Genera that have been found in blanks of DNA extraction kits and PCR reagents."""

import re

# Table 1 of Salter et al. (2014), with Cutibacterium as Propionibacterium's newer name.
_IN_REAGENTS = frozenset(
    """
    Abiotrophia Acidovorax Acinetobacter Aeromicrobium Afipia Aquabacterium Arthrobacter
    Asticcacaulis Aurantimonas Azoarcus Azospira Bacillus Beijerinckia Beutenbergia Bosea
    Bradyrhizobium Brevibacillus Brevibacterium Brevundimonas Brochothrix Burkholderia Caulobacter
    Chryseobacterium Comamonas Corynebacterium Craurococcus Cupriavidus Curtobacterium Curvibacter
    Cutibacterium Deinococcus Delftia Devosia Dietzia Duganella Dyadobacter Enhydrobacter
    Enterobacter Escherichia Facklamia Flavobacterium Geodermatophilus Herbaspirillum Hoeflea
    Hydrotalea Janibacter Janthinobacterium Kingella Kocuria Leptothrix Limnobacter Massilia
    Mesorhizobium Methylobacterium Methylophilus Methyloversatilis Microbacterium Micrococcus
    Microlunatus Nevskia Niastella Novosphingobium Ochrobactrum Olivibacter Oxalobacter
    Paenibacillus Paracoccus Patulibacter Pedobacter Pedomicrobium Pelomonas Phyllobacterium
    Polaromonas Propionibacterium Pseudomonas Pseudoxanthomonas Psychrobacter Ralstonia Rhizobium
    Rhodococcus Roseomonas Schlegelella Sphingobium Sphingomonas Sphingopyxis Stenotrophomonas
    Streptococcus Sulfuritalea Tsukamurella Undibacterium Variovorax Wautersiella Xanthomonas
    """.split()  # noqa: SIM905
)


def is_found_in_reagents(name: str) -> bool:
    """Databases join and letter their genera, so any word of the name counts.

    >>> list(map(is_found_in_reagents, ["Pseudomonas_E", "Escherichia-Shigella", "Blautia"]))
    [True, True, False]
    """
    return not _IN_REAGENTS.isdisjoint(re.findall("[A-Za-z]+", name))
