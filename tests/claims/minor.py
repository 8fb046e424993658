"""What the summary says of minor subcommunities."""

import re

import numpy as np
import pandas as pd
from qiime2 import Artifact

from .study import SHARE, plain, shows

_CARDS = """all => all.map(card => ({
  id: card.id, text: card.textContent.replace(/\\s+/g, " "),
  members: [...card.querySelectorAll(".member")].map(it => [
    it.firstElementChild.title, it.lastElementChild.textContent,
  ]),
}))"""


def _shows(text, share):
    """These shares have two digits, however small they are."""
    if text.startswith("under"):
        return shows(text, share)
    return float(text[:-1]) == float(f"{100 * share:.2g}") or shows(text, share, 0.006 * share)


def _members(study, card, listed):
    """Give each member's shares, once its name is seen to cover just its features."""
    shares = {}
    for name, told in card["members"]:
        features = listed.loc[listed["member"] == name, "feature"]
        shares[name] = study.fitted_shares[features].sum(axis=1)
        least, most = (
            set(it) & set(study.fitted_shares.loc[:, study.counts.any()])
            for it in study.features_of(name)
        )
        if not (least <= set(features) <= most and _shows(told, shares[name].mean())):
            return None
    return pd.DataFrame(shares)


def _card(study, card, members):
    text, total = card["text"], members.sum(axis=1)
    if not _shows(re.search(SHARE, text)[0], total.mean()):
        yield f"it has {total.mean():.5f} of the average sample"
    subject = study.metadata[study.subject] if study.subject else total.index.to_series()
    subject = subject.fillna(subject.index.to_series())
    carriers = subject[(members > 0).mean(axis=1) > 0.5].nunique()
    if f"{carriers:,} of {subject.nunique():,} s" not in text:
        yield f"{carriers} have most of its members"
    if told := re.search(rf"({SHARE}) where “(.+?)” is (.+?), and ({SHARE}) where it is not", text):
        is_in = study.where(told[2], told[3])
        is_other = study.metadata[told[2]].notna() & ~is_in
        if not (_shows(told[1], total[is_in].mean()) and _shows(told[4], total[is_other].mean())):
            yield f"it averages {total[is_in].mean():.5f} and {total[is_other].mean():.5f}"
    with_depth = total.corr(study.counts.sum(axis=1), method="spearman")
    if not study.batches and (told := re.search(r"rank correlation (-[\d.]+\d)", text)):
        if abs(float(told[1]) - with_depth) > 0.05:
            yield f"its correlation with the depth is {with_depth:.2f}"
    elif not study.batches and with_depth < -0.5 and study.counts.sum(axis=1).min() > 100:
        yield "it follows the depth, and is not marked"
    among = members.rank().corr().to_numpy()
    if among[np.triu_indices(len(among), 1)].mean() <= 0:
        yield "its members do not rise and fall together"


def cards(study, report, folder, actions):
    shown = report.frame.eval_on_selector_all(".minor-card", _CARDS)
    if {card["id"] for card in shown} != set(study.minor) or len(shown) < study.least_minor:
        yield f"the model has {list(study.minor)}, and the page {len(shown)} cards"
    if not shown:
        return
    line = plain(report.frame.inner_text("#minor-line"))
    if not line.startswith(f"{len(shown)} minor") or plain(shown[0]["members"][0][0]) not in line:
        yield f"the first screen has: {line}"
    if f"This gave {len(shown)}." not in report.frame.inner_text("#methods"):
        yield "the methods do not count the minor subcommunities"
    listed = pd.read_table(folder / "minor.tsv", dtype={"feature": str, "member": str})
    inputs = study.folder / "table.qza", study.output("model.qza")
    output = actions["minor_abundance"](*(Artifact.load(str(path)) for path in inputs))[0]
    abundance = output.view(pd.DataFrame).loc[study.abundance.index]
    for card in shown:
        members = _members(study, card, listed[listed["subcommunity"] == card["id"]])
        if members is None:
            yield f"the members are not the table's: {card}"
            continue
        yield from (f"{fault}, but: {card['text']}" for fault in _card(study, card, members))
        if not np.allclose(abundance[card["id"]], members.sum(axis=1), atol=1e-5):
            yield f"minor-abundance has other shares for {card['id']}"
        if card is shown[0]:
            drawn = report.numbers("minor", dtype={"sample-id": str}).set_index("sample-id")
            is_true = np.allclose(drawn, members.loc[drawn.index, drawn.columns], rtol=0.01)
            if not (is_true and drawn.iloc[:, 0].is_monotonic_increasing):
                yield "the picture is not the table's, in the order of its top row"
