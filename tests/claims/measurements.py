"""Hold the page of measurements against plain rank correlations."""

import re

import numpy as np
import pandas as pd

_NAMED = r"“(.+?)” \((−?[\d.]+)(?:, but (−?[\d.]+) unadjusted)?\)"


def invent(study):
    """Measure the commonest features with noise. Some values are missing, and some at a limit."""
    rng = np.random.default_rng(0)
    ranks = study.shares[study.shares.mean().nlargest(20).index].rank(pct=True)
    numbers = (ranks * rng.choice([-1, 1], ranks.shape[1]) + rng.normal(0, 0.2, ranks.shape)).clip(
        -0.7
    )
    numbers.columns = [f"compound {number}" for number in range(ranks.shape[1])]
    return numbers.mask(rng.random(ranks.shape) < 0.1).rename_axis("sample-id")


def _number(text):
    return float(text.replace("−", "-"))


def sentences(study, numbers, report, tests):
    """With no subjects the numbers are Spearman's own. With them, their direction must be."""
    found = tests[tests["q"] <= 0.05]
    count = f"{found['measurement'].nunique()} of" if len(found) else "Nothing found among"
    if not report.text.startswith(f"{count} {numbers.shape[1]} "):
        yield f"the heading does not count the table's findings: {report.text[:40]}"
    texts = report.frame.locator("#findings li").all_inner_texts()
    if len(texts) != found["subcommunity"].nunique():
        yield "a subcommunity with findings has no sentence"
    for text in texts:
        name = "subcommunity-" + re.search(r"Subcommunity (\d+)", text)[1]
        effects = found[found["subcommunity"] == name].set_index("measurement")["effect"]
        for word, clause in re.findall(r"with (more|less) ([^;]+)", text):
            sign = 1 if word == "more" else -1
            named = re.findall(_NAMED, clause)
            others = sum(map(int, re.findall(r"and (\d+) other", clause)))
            if len(named) + others != (sign * effects > 0).sum():
                yield f"the count of {word} is false: {text}"
            for measurement, told, unadjusted in named:
                pair = pd.concat([numbers[measurement], study.abundance[name]], axis=1)
                plain = pair.corr("spearman").iloc[0, 1]
                is_true = abs(_number(told) - effects[measurement]) < 0.0051
                is_true &= sign * _number(told) > 0
                if unadjusted or study.subject is None:
                    is_true &= abs(_number(unadjusted or told) - plain) < 0.0051
                else:
                    is_true &= sign * plain > 0
                if not is_true:
                    yield f"{measurement} has a rank correlation of {plain:.2f}, but: {text}"


def figures(study, numbers, report, tests):
    drawn = report.numbers("heat").merge(tests, on=["measurement", "subcommunity"])
    if not np.allclose(drawn[["effect_x", "q_x"]], drawn[["effect_y", "q_y"]], atol=1e-5):
        yield "the heat map is not the table"
    points = report.numbers("points", dtype={"sample-id": str}).set_index("sample-id")
    given = study.abundance.join(numbers).loc[points.index, points.columns]
    if not np.allclose(points, given, atol=1e-5):
        yield "the points are not the user's values"
