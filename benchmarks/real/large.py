"""Large studies with a known answer: mixtures of four body areas, in 500 genera."""

from __future__ import annotations

import time
from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, coarsen, matched_distance, tree_from_taxonomy
from q2_ltnlda.reports.worst_samples import worst_described
from q2_ltnlda.results.labels import match_abundances

from .. import studies
from ..kept import kept, show
from ..parts import in_fresh_process, run_parts
from . import commands, rivals
from .mixtures import DESIGNS

_GENERA, _READS, _SEED = 500, 20_000, 6001
_RARE_SHARE = 0.01


def specimens() -> tuple[pd.DataFrame, pd.Series]:
    """Give shares of genera, and sites. Stool is gut-lifespan's adults', which has more genera."""
    tables, sites = [], studies.metadata("hmp-v35")["bodysite"]
    for name in ("hmp-v35", "gut-lifespan"):
        genera = rivals.genera(studies.frame(name), studies.taxonomy(name))
        tables.append(genera.div(genera.sum(axis=1), axis=0))
    adults = tables[1][(tables[1] > 0).sum(axis=1) >= 80]
    table = pd.concat([tables[0][sites[tables[0].index] != "Stool"], adults]).fillna(0.0)
    table = table[(table > 0).sum().nlargest(_GENERA).index]
    return table.div(table.sum(axis=1), axis=0), sites.reindex(table.index, fill_value="Stool")


def draw(samples: int, rare_site: str = "") -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give counts and true abundances. A ``rare_site`` leads in 1%, and is in no other."""
    (table, site), rng = specimens(), np.random.default_rng([_SEED, samples])
    common = [name for name in DESIGNS["areas"] if name != rare_site]
    abundance = rng.dirichlet(np.full(len(common), 0.5), samples)
    if rare_site:
        rare = np.where(rng.random(samples) < _RARE_SHARE, rng.uniform(0.5, 0.9, samples), 0)
        abundance = np.column_stack([abundance * (1 - rare[:, None]), rare])
    mixed = np.zeros((samples, _GENERA))
    for name, shares in zip((*common, rare_site), abundance.T):
        pool = table[site.str.contains(name)].to_numpy()
        mixed += shares[:, None] * pool[rng.integers(len(pool), size=samples)]
    counts = rng.multinomial(_READS, mixed / mixed.sum(axis=1, keepdims=True))
    ids = [f"mixture-{number:06}" for number in range(samples)]
    return pd.DataFrame(counts, ids, table.columns), pd.DataFrame(abundance, ids)


def _write(name: str, samples: int, rare_site: str) -> pd.DataFrame:
    table, truth = draw(samples, rare_site)
    commands.write_inputs(name, table, tree_from_taxonomy(table=table))
    return truth


def _analysed(name: str, samples: int, rare_site: str) -> dict:
    # Elsewhere, since a command that this process starts would inherit its peak memory.
    truth = in_fresh_process(_write, name, samples, rare_site)[0]
    cost, model = commands.analyze(name), commands.output(name, "model", Model)
    true = truth.loc[list(model.sample_ids)].to_numpy()
    found = {**cost, "K": model.settings.k, "time left right": commands.time_left_right(name)}
    if rare_site:
        is_rare, leader = true[:, -1] > 0, model.abundance.to_numpy().argmax(axis=1)
        named = worst_described(model)["sample-id"]
        own = leader == np.bincount(leader[is_rare]).argmax()
        return {
            **found,
            "rare samples led": own[is_rare].mean(),
            "of those led": is_rare[own].mean(),
            "named": truth.index[truth.iloc[:, -1] > 0].isin(named).mean(),
            "all named": len(named),
        }
    level = coarsen(model, min(4, model.settings.k))
    ends = level.abundance_estimate
    true = true[:, match_abundances(ends.mean, true)]
    covered = ((ends.lower <= true) & (true <= ends.upper)).mean()
    width = (ends.upper - ends.lower).mean() / np.abs(ends.mean - true).mean()
    return {**found, "TV": matched_distance(ends.mean, true), "coverage": covered, "width": width}


def _row(samples: int, rare_site: str = "") -> dict:
    name = f"genera-{samples}-{rare_site}".rstrip("-")
    return kept(name, partial(_analysed, name, samples, rare_site))


def growth() -> None:
    """The whole command on 2,000 samples, and on 20,000."""
    show({samples: _row(samples) for samples in (2000, 20_000)})


def rare() -> None:
    """A source that leads in 1% of 20,000 samples: is it found, or are its samples named?"""
    show({site: _row(20_000, site) for site in ("Posterior_fornix", "Subgingival_plaque")})


def _summary() -> dict:
    from tests.browser import chromium

    _row(20_000)
    folder = commands.exported("genera-20000", "summary")
    with chromium() as browser:
        page, start = browser.new_page(), time.perf_counter()
        page.goto((folder / "index.html").as_uri())
        page.locator("#structure").scroll_into_view_if_needed()
        page.wait_for_selector("figure[data-drawn]")
        seconds = time.perf_counter() - start
    size = sum(file.stat().st_size for file in folder.iterdir()) / 1e6
    return {"MB": size, "seconds to the first figure": seconds}


def summary() -> None:
    """The page of 20,000 samples, in a headless browser."""
    show({20_000: kept("genera-20000-summary", _summary)})


def largest() -> None:
    """The whole command on 100,000 samples."""
    show({100_000: _row(100_000)})


if __name__ == "__main__":
    run_parts(growth, rare, summary, largest)
