"""What the page of associate says."""

import re

import numpy as np
import pandas as pd

from .sentences import Sentence
from .study import plain


def interacting_groups(study, question):
    """Give the columns of groups in the question's interactions."""
    names = [name for it in question.covariates if "*" in it for name in it.split("*")]
    return [it for it in names if pd.to_numeric(study.metadata[it], errors="coerce").isna().all()]


def _is_a_tested_effect(text, rows):
    """A fitted effect, its interval and its direction must be those of one row of the file."""
    told = re.search(
        r"([\d.]+) percentage points (higher|lower)(.*?)\(95% interval ([\d.]+) to ([\d.]+);", text
    )
    step = re.search(r"(?:rise of|each) ([\d,]+)", text.partition(". Its ")[2] or text)
    size = int(step[1].replace(",", "")) if step else 1
    said = np.array([told[1], told[4], told[5]], float)
    for row in rows[(rows["effect"] > 0) == (told[2] == "higher")].itertuples():
        if np.allclose(
            said,
            size * np.array([abs(row.effect), *sorted(map(abs, (row.lower, row.upper)))]),
            rtol=0.06,
        ):
            return True
    return False


def sentences(study, question, texts, samples, tests):
    for text in map(plain, texts):
        if not (number := re.match(r"Subcommunity (\d+)", text)):
            continue
        name = f"subcommunity-{number[1]}"
        shares = study.abundance.loc[samples, name]
        verdicts = Sentence(study, text, shares, interacting_groups(study, question)).verdicts()
        if "percentage points" in text:
            verdicts.append(
                _is_a_tested_effect(text, tests.query("subcommunity == @name and q <= 0.05"))
            )
        if not verdicts or not all(verdicts):
            yield f"{'false' if verdicts else 'cannot be checked'}: {text}"


def effects(study, samples, tests):
    """Adjusting takes an effect no more than a little beyond the range of the samples."""
    spread = 100 * study.abundance.loc[samples].agg(np.ptp)
    for row in tests[tests["term"].str.fullmatch(r"[^*]+::[^*]+")].dropna().itertuples():
        if abs(row.effect) > 5 + spread[row.subcommunity]:
            yield f"{row.term} has an effect of {row.effect:.0f} points on {row.subcommunity}"


def curves(study, question, report, samples):
    if not report.frame.locator("#curves").count():
        return
    drawn, by = report.numbers("curves", dtype={"level": str}), interacting_groups(study, question)
    if not drawn[["mean", "lower", "upper"]].stack().between(0, 1).all():
        yield f"curves run from {drawn['lower'].min():.2f} to {drawn['upper'].max():.2f}"
    along = study.metadata.loc[samples, drawn.columns[2]].astype(float)
    for level, places in drawn.iloc[:, 2].groupby(drawn["level"].fillna("")):
        own = along[study.where_any(by, level)[samples]] if by else along
        furthest = max(abs(own - place).min() for place in places) / np.ptp(along)
        if furthest > 0.01:
            yield f"the curve of {level} is drawn where it has no samples"
        if (
            abs(along.to_numpy()[:, None] - own.to_numpy()).min(axis=1) > 0.15 * np.ptp(along)
        ).mean() > 0.15:
            yield f"other groups are compared with {level} where it has no samples"
    traces = report.frame.evaluate("document.querySelector('#curves .plot').data")
    dots = sum(len(trace["x"]) for trace in traces if trace["mode"] == "markers")
    if dots != len(samples) * study.abundance.shape[1]:
        yield f"the curves are drawn with {dots} points"


def omitted_batches(study, question, report, samples):
    used = [*(question.adjust_for or []), *"*".join(question.covariates).split("*")]
    is_omitted = study.batches and study.batches not in used
    has_several = is_omitted and study.metadata.loc[samples, study.batches].nunique() > 1
    if has_several and f"{study.batches!r} names batches" not in report.text:
        yield f"the test leaves out {study.batches} without a warning"
