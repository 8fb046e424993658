"""Hold the summary's tables for a paper, and the page of matches, against the study."""

import re

import numpy as np
import pandas as pd

from q2_ltnlda import read_compositions

_STRANGER = "k__Bacteria;f__Inventedaceae;g__Inventedella"


def supplement(study, folder):
    back = read_compositions(folder / "compositions.tsv")
    composition = study.composition.loc[:, study.composition.any()]
    if not np.allclose(back.reindex_like(composition).fillna(0), composition, atol=1e-6):
        yield "compositions.tsv does not read back as the composition"
    shares = pd.read_table(folder / "shares.tsv", dtype={"sample-id": str})
    wide = shares.pivot(index="sample-id", columns="subcommunity", values="share")
    if not np.allclose(wide.reindex_like(study.abundance), study.abundance, atol=1e-5):
        yield "shares.tsv is not the abundance"
    if not shares["share"].between(shares["lower"], shares["upper"]).all():
        yield "a share is outside its interval"
    standing = study.model.standing
    kinds = shares.groupby("subcommunity")["kind"].first()
    if standing is not None and (kinds[standing.index] != standing["kind"]).any():
        yield "shares.tsv has other kinds than the model"


def as_published(folder):
    """Give the summary's own table as another paper would: one less, and one of its own."""
    path = folder / "compositions-by-taxon.tsv"
    table = read_compositions(path if path.exists() else folder / "compositions.tsv")
    table = table.rename(index=lambda name: name.replace("subcommunity", "type"))[:-1]
    return pd.concat([table, pd.DataFrame({_STRANGER: [1.0]}, ["stranger"])]).fillna(0)


def page(study, report, folder, summary_cards):
    listed = pd.read_table(folder / "matches.tsv")
    matched = listed.dropna(subset="similarity")
    pairs = set(zip(matched["subcommunity"], matched["other-subcommunity"]))
    for name in study.abundance.columns[:-1]:
        if (name, name.replace("subcommunity", "type")) not in pairs:
            yield f"{name} is not matched with its own published composition"
    if "stranger" in set(matched["other-subcommunity"]):
        yield "a genus that the study lacks is matched"
    counts = [matched["other-subcommunity"].nunique(), len(listed) - len(matched)]
    told = re.findall(
        r"(\d+) (?:subcommunit|(?:is|are) in only)", report.frame.inner_text("#headline")
    )
    if [int(count) for count in told] != counts:
        yield f"the headline does not count {counts}: {told}"

    own = report.frame.evaluate("BANDS.flatMap((each) => each.cards).filter((it) => !it.model)")
    for card in own:
        keys = ("title", "colour", "kind")
        if [card[key] for key in keys] != [summary_cards[card["id"]][key] for key in keys]:
            yield f"{card['id']} does not look as it does in its summary"
        for member, share in card["members"]:
            least, most = (
                study.composition.loc[card["id"], it].sum() for it in study.features_of(member)
            )
            if not least - 0.005 <= share <= most + 0.005:
                yield f"{card['id']} is not {share:.1%} {member}"
    local = {card["id"] for card in own if card["kind"] == "local"} & set(matched["subcommunity"])
    texts = report.frame.locator("#local li, .more-local li").all_text_contents()
    if {"subcommunity-" + re.search(r"\d+", text)[0] for text in texts} != local:
        yield f"the local ones with a match are {local}, but: {texts}"
