"""Write taxa as biologists do: in italics, and without underscores."""

from __future__ import annotations

import re
from collections.abc import Sequence

from markupsafe import Markup, escape

_NOT_NAMES = (
    "Feature|Taxon|Species|Genus|Family|Clade|Cluster|Sample|Other|Unassigned|Unclassified|Unknown"
    "|Uncultured|Incertae|Sedis|Zotu|Subcommunity|Type|Topic|Minor"
)
_NOT_EPITHETS = "and|spp?|group|bacterium|unclassified|uncultured|unresolved|sensu|oral|str|clade"
# A genus or a higher name, with any letter of GTDB's, and then any epithet. The scripts use it too.
LATIN = (
    rf"(?<![A-Za-z0-9&])(?!(?:{_NOT_NAMES})(?![a-z]))(\[?[A-Z][a-z]{{3,}}\]?|[A-Z]\.(?= [a-z]))"
    rf"(?![A-Za-z0-9])((?:[ _][A-Z](?![A-Za-z0-9]))?)"
    rf"((?:[ _](?!(?:{_NOT_EPITHETS})(?![a-z]))[a-z]{{3,}}(?![A-Za-z0-9]))?)"
)


def spaced(name: str) -> str:
    """An ID such as OTU_12 keeps its underscore, so that it can still be looked up."""
    return re.sub("_+", " ", name) if re.search(LATIN, name) else name


def _shortened(match: re.Match[str]) -> str:
    """Give a species with the initial of its genus, and any other name as it is."""
    genus, _, epithet = match.groups()
    if not epithet:
        return match[0]
    initial = genus.lstrip("[")[0]
    return f"{initial}.{epithet}"


def italic(name: str, most: int = 200) -> Markup:
    """Give safe HTML. In a name of over ``most`` letters, a species' genus is shortened.

    >>> str(italic("Alistipes_putredinis + Bacteroides_H sp. <OTU 1>"))
    '<i>Alistipes putredinis</i> + <i>Bacteroides</i> H sp. &lt;OTU 1&gt;'
    >>> str(italic("Faecalibacterium prausnitzii", 20))
    '<i>F. prausnitzii</i>'
    """
    name = spaced(name)
    if len(name) > most:
        name = re.sub(LATIN, _shortened, name)
    text = re.sub(LATIN, r"<i>\1</i>\2<i>\3</i>", str(escape(name)))
    return Markup(text.replace("<i></i>", "").replace("</i><i>", ""))


def in_a_sentence(subcommunity_id: str, leader: str | None = None, lead: str = "led") -> Markup:
    """Name a subcommunity so that it cannot be mistaken for a species."""
    number = re.fullmatch(r"subcommunity-(\d+)", subcommunity_id)
    label = number[1] if number else f"“{subcommunity_id}”"
    called = escape(f"Subcommunity {label}")
    if leader is None:
        return called
    return Markup("{} ({} by {})").format(called, lead, italic(leader.replace(" + ", " and ")))


def some_names(names: Sequence[str], most: int = 3) -> str:
    """List the first few.

    >>> some_names(["Gemella", "Rothia", "Blautia"]), some_names(["Gemella", "Rothia", "A", "B"])
    ('Gemella, Rothia and Blautia', 'Gemella, Rothia and 2 more')
    """
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def minor_in_a_sentence(number: int, names: Sequence[str]) -> Markup:
    return Markup("Minor subcommunity {} ({})").format(number, italic(some_names(names)))


def breakable(text: str) -> Markup:
    """Let a line end between the words of a label such as body_site::Hard_palate."""
    return Markup(re.sub(r"(?<=[_:*])(?=\w)", "<wbr>", str(escape(text))))
