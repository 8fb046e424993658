"""What the summary and the closing lines say."""

import re
import shlex
from xml.etree import ElementTree

import biom
import numpy as np
import pandas as pd
from qiime2 import Artifact

from .study import SHARE, plain, qiime, shows

_CARDS = """all => all.map(card => ({
  text: card.textContent.replace(/\\s+/g, " "), title: card.title,
  members: [...card.querySelectorAll(".member")].filter(it => it.firstElementChild).map(it => ({
    name: it.firstElementChild.title, share: it.lastElementChild.firstChild.textContent.trim(),
    isFeature: it.matches("details > div"),
  })),
}))"""
# The shares by genus of two outputs may differ by what members.tsv leaves out, and by rounding.
_AGREEING = 0.01


def cards_of(report):
    """Give the cards by their subcommunity's ID."""
    cards = report.frame.eval_on_selector_all(".card", _CARDS)
    return {f"subcommunity-{card['title'].split('.')[0]}": card for card in cards}


def _leading(card):
    return [member for member in card["members"] if not member["isFeature"]]


def members(study, cards):
    """A name covers what it names, in the composition and in the table."""
    usual, size = study.fitted_shares.mean(), study.abundance.mean()
    for name, card in cards.items():
        for member in card["members"]:
            least, most = (
                study.composition.loc[name, it].sum() for it in study.features_of(member["name"])
            )
            if not shows(member["share"], (least + most) / 2, (most - least) / 2 + _AGREEING):
                yield f"{name} has {member}, but its composition has {least:.3f} to {most:.3f}"
            in_table = usual[study.features_of(member["name"])[1]].sum()
            if least * size[name] > 1.25 * in_table + 0.005:
                yield f"{name} has more {member['name']} than the whole table's {in_table:.3f}"


def names(study, cards):
    for name, card in cards.items():
        on_card = [member["name"] for member in card["members"]]
        parts = re.sub(r" #\d+$", "", card["title"].split(". ", 1)[1]).split(" + ")
        if not set(parts) <= set(on_card):
            yield f"{name} is named {parts}, but its card has {on_card}"
        if "Led by" in card["text"] and not set(parts) & set(on_card[:2]):
            yield f"{name} is said to be led by {parts}, but its largest member is {on_card[0]}"
        largest = study.composition.loc[name].groupby(study.genus).sum().max()
        if "one taxon" in card["text"] and largest < 0.5:
            yield f"{name} is said to be one taxon, but its largest genus has {largest:.0%}"


def one_composition(study, folder):
    """The outputs agree by genus, with each other and with the table."""
    listed = pd.read_table(folder / "members.tsv", dtype={"feature-id": str})
    listed = listed.pivot(index="subcommunity", columns="feature-id", values="share")
    by_genus = [it.T.groupby(study.genus).sum() for it in (study.composition, listed)]
    if (apart := by_genus[0].sub(by_genus[1], fill_value=0).abs().max().max()) > _AGREEING:
        yield f"members.tsv and the composition give a genus shares that are {apart:.3f} apart"
    excess = study.abundance.mean() @ study.composition - study.fitted_shares.mean()
    if (apart := excess.groupby(study.genus).sum().abs().max()) > 0.03:
        yield f"the subcommunities add up to a genus that is {apart:.3f} from the table's"


def sample_compositions(study, actions):
    model, whole = Artifact.load(str(study.output("model.qza"))), 0
    for name, abundance in study.abundance.items():
        part = actions["sample_compositions"](model, name)[0].view(biom.Table)
        part = pd.DataFrame(part.matrix_data.T.toarray(), part.ids(), part.ids("observation"))
        whole += part.mul(abundance, axis=0)
    if (apart := (whole - study.fitted_shares).abs().sum(axis=1).max() / 2) > 0.05:
        yield f"a sample's subcommunities add up to {apart:.2f} from it"
    if ((whole > 0) & (study.fitted_shares == 0)).any(axis=None):
        yield "a sample's subcommunities hold features that it lacks"


def where_each_is(study, cards):
    leader = study.abundance.idxmax(axis=1)
    subject = study.metadata[study.subject] if study.subject else leader.index.to_series()
    for name, card in cards.items():
        shares, text = study.abundance[name], card["text"]
        if not shows(re.search(SHARE, text)[0], shares.mean()):
            yield f"{name} has {shares.mean():.3f} of the average sample, but its card says {text}"
        if not re.search(f"largest in {(leader == name).sum():,} sample", text):
            yield f"{name} is the largest in {(leader == name).sum()} samples, but: {text}"
        where = text.partition("The largest in")[2]
        for share, column, level, elsewhere, other in re.findall(
            rf"({SHARE}) where “(.+?)” is (.+?), and ({SHARE}) where it is (.+?)\.(?: |$)", where
        ):
            is_in, has_value = study.where(column, level), study.metadata[column].notna()
            is_other = has_value & ~is_in if other == "not" else study.where(column, other)
            means = shares[is_in].mean(), shares[is_other].mean()
            if not (shows(share, means[0]) and shows(elsewhere, means[1], 0.005)):
                yield f"{name} averages {means}, but: {where}"
        cited = re.search(r"“(.+?)”(?:\. Where that)? is (.+?), ", where.partition("Follows")[0])
        if cited and subject[study.where(*cited.groups())].nunique(dropna=False) < 2:
            yield f"{name} cites a level of one subject: {cited[0]}"


def _following_the_batch(study):
    """Give the subcommunities that differ beyond doubt, and threefold, between large batches."""
    if not study.batches:
        return []
    by_batch = study.abundance.groupby(study.metadata[study.batches])
    between = by_batch.transform("mean").var() / study.abundance.var()
    means = by_batch.mean()[by_batch.size() >= 10]
    by_chance = 8 * by_batch.ngroups / len(study.abundance)
    return list(between.index[(between > 0.12 + by_chance) & (means.max() > 3 * means.min())])


def first_screen(study, report, cards):
    found, verdict = (report.frame.inner_text(f"#{it}") for it in ("found", "verdict"))
    largest, kinds = study.abundance.mean().idxmax(), [card["text"] for card in cards.values()]
    headline = re.search(rf"The largest is Subcommunity (\d+) .*, with ({SHARE}) of .*", found)
    if f"subcommunity-{headline[1]}" != largest or not shows(
        headline[2], study.abundance[largest].mean()
    ):
        yield f"the largest is {largest}, but: {headline[0]}"
    if ("Local:" in cards[largest]["text"]) != ("is local" in headline[0]):
        yield f"the first screen does not say whether {largest} is local: {headline[0]}"
    following = _following_the_batch(study)
    if largest in following and "follows the batch" not in headline[0]:
        yield f"the first screen does not say that {largest} follows the batch"
    if following and "good" in report.frame.get_attribute("#verdict", "class"):
        yield f"the box is green, though {following} follow the batch"
    if counted := re.search(r"(?:All|(\d+) of the) (\d+) subcommunities", verdict):
        groups = sum("Group:" in text for text in kinds)
        if (int(counted[1] or counted[2]), int(counted[2])) != (groups, len(cards)):
            yield f"the cards have {groups} groups of {len(cards)}, but: {verdict}"
    closing = plain(study.printed)
    samples, k = study.abundance.shape
    for text in (
        f"Found {k} subcommunities in {samples:,} samples.",
        headline[0],
        verdict.split("\n")[0],
    ):
        if plain(text) not in closing:
            yield f"the closing lines lack: {text}"
    if study.k and "fewest" in closing:
        yield "one K was tried, but it is called the fewest"


def methods(study, report):
    text, kept = report.frame.inner_text("#methods"), study.composition.sum() > 0
    sizes = re.search(r"from ([\d,]+) samples and ([\d,]+) features \((?:([\d,]+) reads)?", text)
    true = len(study.abundance), kept.sum(), study.counts.loc[:, kept].to_numpy().sum()
    if any(said and said != f"{size:,.0f}" for said, size in zip(sizes.groups(), true)):
        yield f"the table has {true}, but: {sizes[0]}"
    has_lost = study.counts.loc[:, ~kept].to_numpy().any()
    if has_lost and ("All reads were used" in text or "left out" not in text):
        yield "the methods do not say that reads were left out"


def relatives(study, report):
    if not report.frame.locator("#division").count():
        return
    usual, rows = study.fitted_shares.mean(), report.numbers("division", dtype={"Clade": str})
    for label, share in zip(rows.iloc[:, 0], rows["Share of a sample"]):
        least, most = (usual[it].sum() for it in study.features_of(label.removeprefix("Part of ")))
        least *= not label.startswith("Part of ")
        if not 0.75 * least - 0.005 <= share <= 1.25 * most + 0.005:
            yield f"{label} is given {share:.3f} of a sample, but has {least:.3f} to {most:.3f}"


def _picture(report):
    return plain(
        " ".join(ElementTree.parse(report.download("structure", "SVG")).getroot().itertext())
    )


def first_figure(study, report, cards):
    legend = report.frame.evaluate(
        "document.querySelector('#structure .plot').data.map(it => it.name)"
    )
    entries = {
        it[1]: plain(re.sub("<.*?>", "", it[0]))
        for it in (re.match(r"<b>(\d+).*", it or "") for it in legend)
        if it
    }
    for name, card in cards.items():
        # A species may have its genus shortened.
        largest = [plain(member["name"]) for member in card["members"][:2]]
        spellings = [*largest, *(it.partition(" ")[2] or it for it in largest)]
        entry = entries[name.split("-")[1]]
        if not any(spelling in entry for spelling in spellings):
            yield f"the legend lacks the largest member of {name}, {largest[0]}: {entry}"
    report.choose("structure", "Group by", "(none)")
    for order in ("main subcommunity", "sample ID"):
        report.choose("structure", "Sort by", order)
        drawn = report.numbers("structure", dtype={"sample-id": str}).set_index("sample-id")
        shares = study.abundance.loc[drawn.index]
        if not np.allclose(drawn[shares.columns], shares, atol=1e-3):
            yield "the first figure has other abundances than the output"
        is_sorted = (np.diff(shares.to_numpy().argmax(axis=1)) < 0).mean() < 0.01
        if "sorted by their main subcommunity" in _picture(report) and not is_sorted:
            yield f"the samples are sorted by {order}, but the caption says otherwise"


def next_command(study, report):
    view, _, printed = study.printed.split("Next, ")[1].splitlines()[:3]
    command = report.frame.inner_text("#next pre").strip()
    if command != printed.strip():
        yield f"the page has {command}, and the closing lines {printed}"
    if not (study.folder / shlex.split(view)[-1]).exists():
        yield f"there is no such file: {view}"
    words = shlex.split(command)
    if "associate" in words:
        for column in filter(None, (study.subject, study.batches)):
            if column not in words:
                yield f"the next command lacks {column}, which was given: {command}"
        covariate = words[words.index("--p-covariates") + 1]
        if covariate == "COLUMN":
            return
        if study.metadata[covariate].notna().mean() < 0.5:
            yield f"most samples lack {covariate}: {command}"
    if (done := qiime(words[1:], study.folder)).returncode:
        yield f"{command} fails: {done.stderr[-300:]}"
