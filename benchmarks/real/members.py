"""Does `associate_members` find what is there, and nothing else?"""

from __future__ import annotations

from functools import cache, partial

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from q2_ltnlda import Model, associate_members, predict, tree_from_taxonomy
from q2_ltnlda.api.held_out import predict_as_fitted
from q2_ltnlda.questions.association.covariates import ask
from q2_ltnlda.questions.members.findings import findings_of
from q2_ltnlda.questions.members.ranks import tests_of_ranks
from q2_ltnlda.questions.members.testing import MemberTests, estimate_members

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from ..peer import timed
from . import commands, mixtures
from .analysing import analysed

_SEED = 3101
_MARKERS = (
    "Fusobacterium_nucleatum|Peptostreptococcus_stomatis|Gemella_morbillorum|Parvimonas_micra"
    "|Porphyromonas_asaccharolytica|Solobacterium_moorei|Clostridium_symbiosum"
)


@cache
def _study(name: str) -> tuple[pd.DataFrame, Model, pd.DataFrame, pd.Series | None]:
    table = studies.frame(name)
    has_taxonomy = (studies.folder() / name / "taxonomy.qza").exists()
    metadata = studies.metadata(name).loc[table.index]
    subject = (
        metadata[studies.subject_column(name)] if studies.subject_column(name) else metadata.index
    )
    model, taxonomy = commands.output(name, "model", Model), has_taxonomy and studies.taxonomy(name)
    return table, model, metadata.assign(who=subject), taxonomy if has_taxonomy else None


def _random_half(metadata: pd.DataFrame, rng: np.random.Generator) -> pd.Series:
    return metadata["who"].isin(rng.permutation(metadata["who"].unique())[::2])


def _tested(name: str, table: pd.DataFrame, label: pd.Series) -> MemberTests:
    _, model, metadata, taxonomy = _study(name)
    cohort = ["study"] * (name == "crc-cohorts" and len(table) > 12)
    frame = metadata[["who", *cohort]].assign(arm=np.where(label, "b", "a"))
    question = ask("arm", "who", None, cohort)
    return estimate_members(table, model, frame, question, taxonomy, predict_as_fitted)


def markers() -> None:
    """The seven published markers of colorectal cancer among the ten smallest q of species."""
    table, model, metadata, _ = _study("crc-cohorts")
    found = associate_members(table, model, metadata, "condition", adjust_for="study")
    best = found[found["feature"].isin(table.columns)].nsmallest(10, "p")
    print(best.assign(feature=best["feature"].str[-40:]).to_string(), found.attrs["from-members"])
    print("markers:", best["feature"].str.contains(_MARKERS).sum())


def _random_labels(name: str, subjects: int | None, is_shallow: bool) -> dict:
    (table, _, metadata, _), rng, found = _study(name), np.random.default_rng(_SEED), []
    for _ in range(100 if is_shallow else 300):
        chosen = metadata["who"].isin(rng.permutation(metadata["who"].unique())[:subjects])
        label = _random_half(metadata[chosen], rng).reindex(metadata.index, fill_value=False)
        own = table[chosen].copy()
        for sample in label.index[label & is_shallow]:
            reads = own.loc[sample].to_numpy()
            own.loc[sample] = rng.multivariate_hypergeometric(reads, reads.sum() // 10 + 1)
        found.append(_tested(name, own, label).table["q"].min() <= 0.05)
    return {"false": np.mean(found)}


def nulls() -> None:
    """Random labels on subjects; in the last rows, one group has a tenth of its reads."""
    cases = [(name, it, False) for name in ("crc-cohorts", "ecam") for it in (None, 12)]
    cases += [("hmp-v35", 80, True), ("ecam", 12, True)]
    show({str(it): kept(f"members null {it}", partial(_random_labels, *it)) for it in cases})


def _following(design: str) -> dict:
    rng, rows = np.random.default_rng(_SEED), []
    for seed in range(_SEED, _SEED + 10):
        drawn = mixtures.draw(design, seed)
        model = analysed(drawn.table, drawn.tree, taxonomy=studies.taxonomy("hmp-v35"))
        for at in range(20):
            share = drawn.abundance.iloc[:, at % drawn.abundance.shape[1]]
            metadata = (rng.random(len(share)) < share.rank(pct=True)).to_frame("arm")
            question, taxonomy = ask("arm", None), studies.taxonomy("hmp-v35")
            it = estimate_members(
                drawn.table, model, metadata, question, taxonomy, predict_as_fitted
            )
            plain = tests_of_ranks(it.design, it.design.matrix, it.taxa)
            rows.append([table["q"].min() <= 0.05 for table in (it.table, plain)])
    return dict(zip(("false", "without the abundances"), np.mean(rows, axis=0)))


def following() -> None:
    """Real mixtures, with labels whose chance is the percentile of one true abundance."""
    designs = ("areas", "mouth", "both")
    show({it: kept(f"members following {it}", partial(_following, it)) for it in designs})


def _swaps(name: str, moved: float) -> dict:
    """A common feature is one of the 20 most prevalent that share their clade with another."""
    (table, model, metadata, _), rng, rows = _study(name), np.random.default_rng(_SEED), []
    prevalence, clade = (table > 0).mean()[model.clades.index], model.clades
    common = prevalence[clade.duplicated(keep=False)].nlargest(20).index
    for giver in np.tile(common, 3):
        taker = rng.choice(prevalence[clade == clade[giver]].drop(giver).nlargest(3).index)
        label, own = _random_half(metadata, rng), table.copy()
        reads = rng.binomial(own[giver], moved * label)
        own[giver], own[taker] = own[giver] - reads, own[taker] + reads
        tests = _tested(name, own, label)
        ids, pair = [*tests.taxa.ids, None], {giver, taker}
        found = [
            {ids[it.taxon], ids[-1 if it.replaced is None else it.replaced]}
            for it in findings_of(tests)
        ]
        hits = sum(bool(it & pair) for it in found)
        rows.append([hits > 0, pair in found, len(found) - min(hits, 1)])
    return dict(zip(("found", "as a replacement", "other findings"), np.mean(rows, axis=0)))


def swaps() -> None:
    """Reads of a common feature moved to a relative, in half of the subjects."""
    cases = [(name, moved) for name in ("hmp-v35", "ecam") for moved in (0.8, 0.4)]
    show({str(it): kept(f"members swap {it}", partial(_swaps, *it)) for it in cases})


def _left_out(cohort: str) -> dict:
    table, _, metadata, _ = _study("crc-cohorts")
    is_new, is_case = metadata["study"] == cohort, metadata["condition"] == "CRC"
    seen = table[~is_new].loc[:, lambda it: it.any()]
    model = analysed(seen, tree_from_taxonomy(table=seen))
    found = associate_members(seen, model, metadata, "condition", adjust_for="study")
    best = found[found["feature"].isin(table.columns)].nsmallest(10, "p")["feature"]
    shares = np.sqrt(predict(table, model, random_seed=1)).loc[table.index]
    methods = {
        "subcommunities": (LogisticRegression(), shares),
        "with ten members": (LogisticRegression(), shares.join(table[best].rank(pct=True))),
        "random forest": (RandomForestClassifier(500, random_state=1), table),
    }
    return {
        name: roc_auc_score(
            is_case[is_new], method.fit(x[~is_new], is_case[~is_new]).predict_proba(x[is_new])[:, 1]
        )
        for name, (method, x) in methods.items()
    }


def classifying() -> None:
    """The AUC for cancer in each cohort, from a model and members of the other four."""
    cohorts = _study("crc-cohorts")[2]["study"].unique()
    show({it: kept(f"members left out {it}", partial(_left_out, it)) for it in cohorts})


def speed() -> None:
    """1,000 samples of 3,000 features, beside the library's analysis of them."""
    drawn = mixtures.draw("both", _SEED, 1000)
    table = drawn.table[drawn.table.sum().nlargest(3000).index]
    taxonomy, metadata = studies.taxonomy("hmp-v35"), (drawn.abundance[0] > 0.1).to_frame("arm")
    model, analysing = timed(partial(analysed, table, drawn.tree, taxonomy=taxonomy))
    testing = timed(partial(associate_members, table, model, metadata, "arm", taxonomy=taxonomy))[1]
    print(f"{table.shape}: {testing:.1f} s, which is {testing / analysing:.2f} of the analysis")


if __name__ == "__main__":
    run_parts(markers, nulls, following, swaps, classifying, speed)
