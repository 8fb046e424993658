"""What the page of associate-members says."""

import re

import numpy as np
import pandas as pd

from .association import interacting_groups
from .sentences import Sentence
from .study import SHARE, plain, shows

_FINDINGS = """all => all.map(it => ({
  claim: it.querySelector("strong").textContent, text: it.textContent,
  lines: [...it.querySelectorAll("div.note")].map(line => line.textContent),
}))"""
_VERB = re.compile(
    r" (?:is more|is less|rises from|falls from|stays at|changes with|takes the place) "
)
# Enough of a long list to meet every form of sentence.
_MOST_READ = 150


def _shares_of(study, feature, samples):
    """A taxon that the file names only as a clade cannot be added up here."""
    if feature in study.shares:
        return study.shares.loc[samples, feature]
    if feature in study.minor:
        return study.shares.loc[samples, study.minor[feature]].sum(axis=1)
    if not feature.endswith(" (all)"):
        return None
    path = [plain(name) for name in feature.removesuffix(" (all)").split("; ")]
    under = [it for it in study.features_of(path[-1])[1] if study.genus[it] == path[-1]]
    under = [it for it in under if set(path) <= set(study.lineages[it].values())]
    is_one_lineage = (
        len({tuple(study.lineages[it].get(rank) for rank in "pcof") for it in under}) == 1
    )
    return study.shares.loc[samples, under].sum(axis=1) if is_one_lineage else None


def _samples_of(study, question, label, samples):
    """Read a label such as "case, day 1 to 14"."""
    columns = [name for covariate in question.covariates for name in covariate.split("*")]
    is_in = pd.Series(True, samples)
    for part in [label] if (study.metadata[columns] == label).any(axis=None) else label.split(", "):
        meanings = (
            study.where(name, part.removeprefix("under ").removeprefix(f"{name} "))[samples]
            for name in sorted(columns, key=lambda name: not part.startswith(f"{name} "))
        )
        is_in &= next((it for it in meanings if it.any()), False)
    return is_in


def _lines(study, question, lines, shares):
    for line, values in zip(lines, shares):
        for label, *told in re.findall(
            rf"(?:^|; )(.+?): in ({SHARE}) of samples, ({SHARE})", line.split(" – ")[-1]
        ):
            own = values[_samples_of(study, question, label, values.index)]
            yield shows(told[0], (own > 0).mean()) and shows(told[1], own.mean())


def _beside_its_subcommunity(sentence, text):
    """It "falls, but less than its subcommunity does"."""
    column, group, baseline = re.search(
        r"where “(.+?)” is (.+?), against (.+?), but", sentence.text
    ).groups()
    home = "subcommunity-" + re.search(r"Subcommunity (\d+)", text)[1]
    of_home = Sentence(
        sentence.study,
        sentence.text,
        sentence.study.abundance.loc[sentence.values.index, home],
        sentence.by,
    )
    own, whole = (
        np.log(it.mean((column, group)) + 1e-12) - np.log(it.mean((column, baseline)) + 1e-12)
        for it in (sentence, of_home)
    )
    return own * whole > 0 and abs(own) < abs(whole)


def findings(study, question, report, samples, tests):
    feature_of = dict(zip(tests["name"].map(plain), tests["feature"]))
    by = interacting_groups(study, question)
    for finding in report.frame.eval_on_selector_all(".findings li", _FINDINGS)[:_MOST_READ]:
        claims = plain(finding["claim"]).split(". Its relative ")
        names = [claim[: _VERB.search(claim).start()] for claim in claims]
        names = [re.sub(r"^(Minor subcommunity \d+) .*", r"\1", name) for name in names]
        replacement = re.search(
            r"takes the place of (.+?) where “(.+?)” is (.+?), against (.+?)(?:,| \()", claims[0]
        )
        names += [replacement[1]] if replacement else []
        shares = [_shares_of(study, feature_of[name], samples) for name in names]
        if any(values is None for values in shares):
            continue
        sentences = [
            Sentence(study, claim, values, by) for claim, values in zip(claims * 2, shares)
        ]
        verdicts = [verdict for sentence in sentences for verdict in sentence.verdicts()]
        if replacement:
            rises = [
                it.mean(replacement.group(2, 3)) > it.mean(replacement.group(2, 4))
                for it in sentences
            ]
            verdicts.append(rises == [True, False])
        if "less than its subcommunity" in claims[0]:
            verdicts.append(_beside_its_subcommunity(sentences[0], finding["text"]))
        if not verdicts or not all(verdicts):
            yield f"{'false' if verdicts else 'cannot be checked'}: {finding['claim']}"
        if not all(_lines(study, question, finding["lines"], shares)):
            yield f"not the table's sizes, for {names}: {finding['lines']}"


def minor_as_one(study, report, tests):
    """A minor subcommunity that is a finding is told once, and not again member by member."""
    claims = [plain(text) for text in report.frame.locator(".findings strong").all_text_contents()]
    for name, features in study.minor.items():
        rows = tests[tests["feature"] == name]
        if len(rows) != 1 or rows["q"].iloc[0] > 0.05:
            continue
        if sum(claim.startswith(f"{rows['name'].iloc[0]} (") for claim in claims) != 1:
            yield f"{name} is a finding, but is not told as one"
        alike = tests[
            tests["feature"].isin(features) & (tests["effect"] * rows["effect"].iloc[0] > 0)
        ]
        for member in alike["name"].map(plain):
            if any(claim.startswith(f"{member} is ") for claim in claims):
                yield f"{member} is told again, beside {name}"


def sizes(study, question, samples, tests):
    """The file has each set of samples that a term compares, with the table's own shares."""
    roles = [name.removesuffix("-share") for name in tests if name.endswith("-share")]
    for term, rows in tests[tests["feature"].isin(study.shares)].groupby("term"):
        covered = pd.Series(False, samples)
        for role in (role for role in roles if rows[role].notna().all()):
            is_in = _samples_of(study, question, rows[role].iloc[0], samples)
            own, covered = study.shares.loc[is_in.index[is_in], rows["feature"]], covered | is_in
            told = rows[[f"{role}-prevalence", f"{role}-share"]].T
            if not np.allclose(told, [(own > 0).mean(), own.mean()], atol=1e-6):
                yield f"members.tsv has other sizes than the table, for the {role} of {term}"
        if len(question.covariates) == 1 and term in question.covariates and not covered.all():
            yield f"members.tsv lacks {(~covered).sum()} of the samples, for {term}"


def effects(study, question, report, samples, tests):
    """Where the methods claim a plain regression of ranks, make it and compare the effects."""
    text = report.frame.inner_text("main")
    is_plain = not (study.subject or question.adjust_for or "thinned" in text)
    is_claimed = "the sequencing depth were allowed for." in text
    if not (is_plain and is_claimed and len(question.covariates) == 1 and "::" in tests["term"][0]):
        return
    abundance, depth = study.abundance.loc[samples], study.counts.loc[samples].sum(axis=1)
    if len(samples) < 4 * abundance.shape[1] + 4:
        yield f"{len(samples)} samples are too few for all that the methods say was allowed for"
    rows, column = tests[tests["feature"].isin(study.shares)], question.covariates[0]
    terms = list(rows["term"].unique())
    levels = [study.where(column, term.split("::")[1])[samples] for term in terms]
    ranks = 100 * (study.shares.loc[samples, rows["feature"].unique()].rank() - 0.5) / len(samples)
    design = np.column_stack([*levels, np.log(depth), np.sqrt(abundance), abundance]).astype(float)
    slopes = pd.DataFrame(
        np.linalg.lstsq(design, ranks, rcond=None)[0][: len(terms)], terms, ranks.columns
    )
    ours = np.array(
        [slopes.at[term, feature] for term, feature in zip(rows["term"], rows["feature"])]
    )
    # The plugin leaves out the directions in which the abundances hardly vary.
    is_off = abs(rows["effect"] - ours) > 1 + (rows["upper"] - rows["lower"]) / 4
    if is_off.mean() > 0.02:
        yield f"{is_off.sum()} effects are not differences in the ranks of a share of the sample"


def bars(study, question, report, samples):
    report.frame.eval_on_selector_all("details", "all => all.forEach(it => it.open = true)")
    for view in report.frame.locator(".by-group").all():
        column = re.search("“(.+?)”", view.locator("summary").inner_text())[1]
        table = view.locator("table").first
        widths = table.locator(".bar").evaluate_all("all => all.map(it => it.offsetWidth)")
        if np.ptp(widths) > 1:
            yield f"the bars by {column} are on scales from {min(widths)} to {max(widths)} pixels"
        covered = pd.Series(False, samples)
        for label, share in (it.split("\n") for it in table.locator("thead th").all_inner_texts()):
            is_in = _samples_of(study, question._replace(covariates=[column]), label, samples)
            covered |= is_in
            if not shows(share.split()[0], study.abundance.loc[samples].iloc[:, 0][is_in].mean()):
                yield f"subcommunity-1 is not {share} under {label}"
        if not covered.all():
            yield f"the bars by {column} hide {(~covered).sum()} samples"


def cautions(report, of_associate):
    text = plain(report.frame.inner_text("main"))
    for caution in of_associate.frame.locator("#cautions > p, #agreement p").all_inner_texts():
        if plain(caution) not in text:
            yield f"associate warns, and associate-members does not: {caution}"
    if "not a cause" not in text:
        yield "associate-members does not say that an association is not a cause"
