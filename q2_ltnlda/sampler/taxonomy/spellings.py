"""How databases spell one taxon differently."""

import re
from typing import NamedTuple

from .lineages import Lineage, spelled_plainly

# The names of Oren and Garrity (2021), with the older ones and those that GTDB or SILVA used.
_PHYLA = {
    "acidobacteriota": "acidobacteria",
    "actinomycetota": "actinobacteria actinobacteriota",
    "aquificota": "aquificae",
    "armatimonadota": "armatimonadetes",
    "atribacterota": "atribacteria",
    "bacillota": "firmicutes",
    "bacteroidota": "bacteroidetes",
    "balneolota": "balneolaeota",
    "caldisericota": "caldiserica",
    "calditrichota": "calditrichaeota",
    "campylobacterota": "epsilonbacteraeota campilobacterota",
    "chlamydiota": "chlamydiae",
    "chlorobiota": "chlorobi",
    "chloroflexota": "chloroflexi",
    "chrysiogenota": "chrysiogenetes",
    "coprothermobacterota": "coprothermobacteraeota",
    "cyanobacteriota": "cyanobacteria",
    "deferribacterota": "deferribacteres",
    "deinococcota": "deinococcus-thermus thermi",
    "dictyoglomota": "dictyoglomi",
    "elusimicrobiota": "elusimicrobia",
    "fibrobacterota": "fibrobacteres",
    "fusobacteriota": "fusobacteria",
    "gemmatimonadota": "gemmatimonadetes",
    "ignavibacteriota": "ignavibacteriae",
    "kiritimatiellota": "kiritimatiellaeota",
    "lentisphaerota": "lentisphaerae",
    "methanobacteriota": "euryarchaeota",
    "mycoplasmatota": "tenericutes",
    "nitrososphaerota": "thaumarchaeota",
    "nitrospinota": "nitrospinae",
    "nitrospirota": "nitrospirae",
    "planctomycetota": "planctomycetes",
    "pseudomonadota": "proteobacteria",
    "rhodothermota": "rhodothermaeota",
    "spirochaetota": "spirochaetes spirochaetae",
    "synergistota": "synergistetes",
    "thermodesulfobacteriota": "thermodesulfobacteria desulfobacterota",
    "thermomicrobiota": "thermomicrobia",
    "thermoproteota": "crenarchaeota",
    "thermotogota": "thermotogae",
    "verrucomicrobiota": "verrucomicrobia",
}
_CURRENT = {old: name for name, older in _PHYLA.items() for old in older.split()}
# GTDB's letters, to which Greengenes2 adds a number, and SILVA's numbers.
_SUFFIX = re.compile(
    r"(?<=[a-z\]])(_[A-Z]{1,2}(_\d+)?(?=$|[ _][a-z])|([ _]sensu[ _]stricto)?[ _]\d{1,2}$)"
)
# These are numbered afresh in each clade, so they name nothing without their parent.
_NUMBERED = re.compile(r"(sub)?(group|clade|family|order|lineage|cluster|division|type|ucg)\b")
_REALMS = {
    **dict.fromkeys(_PHYLA, ("prokaryotes",)),
    **{name: ("prokaryotes", name) for name in ("bacteria", "archaea")},
    **dict.fromkeys(("eukaryota", "eukarya"), ("eukaryotes",)),
    **dict.fromkeys(
        ("fungi", "ascomycota", "basidiomycota", "mucoromycota"), ("eukaryotes", "fungi")
    ),
    **dict.fromkeys(("metazoa", "animalia"), ("eukaryotes", "animals")),
    **dict.fromkeys(("viridiplantae", "plantae"), ("eukaryotes", "plants")),
    "viruses": ("viruses",),
}


class Name(NamedTuple):
    """A taxon's name in a spelling that all databases share, and what one of them added."""

    stem: str
    suffix: str
    rank: str

    @property
    def needs_parent(self) -> bool:
        return bool(_NUMBERED.match(self.stem))


def names_in(lineage: Lineage) -> tuple[Name, ...]:
    """Give the named levels.

    Examples
    --------
    >>> from .lineages import read_lineage
    >>> [name[:2] for name in names_in(read_lineage("p__Firmicutes_A;s__Blautia_A_wexlerae"))]
    [('bacillota', 'a'), ('blautia wexlerae', 'a')]
    """
    names = []
    for rank, text in lineage:
        stem = spelled_plainly(_SUFFIX.sub("", text))
        suffix = "".join(found[0] for found in _SUFFIX.finditer(text))
        names.append(Name(_CURRENT.get(stem, stem), spelled_plainly(suffix), rank))
    return tuple(name for name in names if name.stem)


def could_be_one(first: tuple[Name, ...], second: tuple[Name, ...]) -> bool:
    """Say whether two lineages could lie in one realm: a fungus and a bacterium could not."""
    realms = (
        max((_REALMS.get(name.stem, ()) for name in names[:4]), key=len, default=())
        for names in (first, second)
    )
    return all(one == other for one, other in zip(*realms))
