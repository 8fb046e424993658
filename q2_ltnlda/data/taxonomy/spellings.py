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
# GTDB's letters, and SILVA's numbers.
_SUFFIX = re.compile(
    r"(?<=[a-z\]])(_[A-Z]{1,2}(_\d+)?(?=$|[ _][a-z])|([ _]sensu[ _]stricto)?[ _]\d{1,2}$)"
)
# Greengenes2 numbers a name that it finds in several places of its tree.
_NODE_NUMBER = re.compile(r"(?<!_sp)_\d{5,}(?=$|[ _][a-z])")
# SILVA's Escherichia-Shigella, however a program has since written the hyphen.
_JOINED = re.compile(r"[A-Z][a-z]{3,}([-/._][A-Z][a-z]{3,})+")
# SILVA's "[Eubacterium] hallii group" is named after a species.
_GROUP_OF_SPECIES = re.compile(r"(\[?[A-Z][a-z]+\]?[ _][a-z]{4,})[ _]group")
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
    number: str = ""
    joined: tuple[str, ...] = ()  # the other genera in a name such as Escherichia-Shigella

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
    names = (_read_name(text, rank) for rank, text in lineage)
    return tuple(name for name in names if name.stem)


def _read_name(text: str, rank: str) -> Name:
    number = "".join(_NODE_NUMBER.findall(text))
    text = _NODE_NUMBER.sub("", text)
    text = re.sub("^Candidatus[ _]", "", text)
    if group := _GROUP_OF_SPECIES.fullmatch(text):
        text = group[1]
    stem = spelled_plainly(_SUFFIX.sub("", text))
    joined: list[str] = []
    if _JOINED.fullmatch(text) and stem not in _CURRENT:
        stem, *joined = re.split("[-/. ]", stem)
    suffix = spelled_plainly("".join(match[0] for match in _SUFFIX.finditer(text)))
    return Name(
        stem=_CURRENT.get(stem, stem), suffix=suffix, rank=rank, number=number, joined=tuple(joined)
    )


def _realms_of(names: tuple[Name, ...]) -> tuple[str, ...]:
    """Give the nested realms, from the widest, as far as a lineage's top levels tell them."""
    return max((_REALMS.get(name.stem, ()) for name in names[:4]), key=len, default=())


def could_be_one(first: tuple[Name, ...], second: tuple[Name, ...]) -> bool:
    """Say whether two lineages could lie in one realm: a fungus and a bacterium could not."""
    return all(one == other for one, other in zip(_realms_of(first), _realms_of(second)))


def is_realm(name: Name) -> bool:
    """A name such as Bacteria says nothing of what a read is."""
    return name.stem in _REALMS and name.stem not in _PHYLA
