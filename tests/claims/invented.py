"""Small studies, each with several traps for a page that does not look at the table."""

import biom
import numpy as np
import pandas as pd
from qiime2 import Artifact

from ..rare_sets import cohort
from .study import Course, Question, Study


def _save(folder, counts, newick, metadata, taxonomy=None):
    table = biom.Table(counts.to_numpy().T, list(counts.columns), list(counts.index))
    Artifact.import_data("FeatureTable[Frequency]", table).save(str(folder / "table.qza"))
    (folder / "tree.nwk").write_text(newick)
    tree = Artifact.import_data("Phylogeny[Rooted]", str(folder / "tree.nwk"))
    tree.save(str(folder / "rooted-tree.qza"))
    if taxonomy is not None:
        lineages = taxonomy.rename("Taxon").rename_axis("Feature ID")
        Artifact.import_data("FeatureData[Taxonomy]", lineages).save(str(folder / "taxonomy.qza"))
    metadata.rename_axis("sample-id").to_csv(folder / "metadata.tsv", sep="\t")


def _ladder(names):
    quoted = [name if name.startswith("(") else f"'{name}'" for name in names]
    return "(" * (len(names) - 1) + quoted[0] + "".join(f",{name})" for name in quoted[1:])


def _reads(rng, shares, depths, columns):
    """People depart from any mixture, so each share is off by a factor of its own."""
    shares = shares * rng.lognormal(0, 0.5, shares.shape)
    counts = [rng.multinomial(depth, row / row.sum()) for row, depth in zip(shares, depths)]
    return pd.DataFrame(counts, [f"s{at:03}" for at in range(len(shares))], columns)


def _genera(count):
    return [
        f"{first}{second}ella" for first in "BCDFG" for second in ("ar", "ot", "ig", "um", "es")
    ][:count]


def gut(folder):
    """A rare genus lies inside a common one's clade, and the largest subcommunity follows the kit.

    The subjects are in `kid`, though `donor` is named like them. Most samples lack `treatment`.
    One kid alone lives on a farm, and has a subcommunity nearly to herself.
    """
    rng, kid = np.random.default_rng(1), np.repeat(np.arange(32), 3)
    genera = [*["Bacteroides"] * 6, "Prevotella", *_genera(20)]
    ids = [f"asv{at:02}" for at in range(len(genera))]
    members = np.full((4, len(ids)), 0.001)
    members[0, 7:12], members[1, 12:17], members[2, 17:22], members[3, 22:] = 0.08, 0.1, 0.2, 0.14
    members[3, 6] = 0.3
    kit, month = np.where(kid % 2, "new", "old"), np.tile([1, 6, 12], 32)
    weights = np.column_stack(
        [np.where(kit == "new", 5, 0.4), month / 8, np.full(96, 0.5), np.where(kid == 0, 9, 0.2)]
    )
    abundance = np.array([rng.dirichlet(row) for row in weights])
    shares = abundance @ members
    shares[np.arange(96), kid % 6] += abundance[:, :2] @ [0.6, 0.5]
    # It rises with its subcommunity, but by less.
    shares[:, 12] *= 2.2 - month / 8
    counts = _reads(rng, shares, np.full(96, 4000), ids)
    columns = {
        "kid": [f"k{it}" for it in kid],
        "donor": [f"d{it % 48}" for it in range(96)],
        "kit": kit,
        "treatment": [["drug", "placebo"][it // 2 % 2] if it < 12 else None for it in kid],
        "home": np.where(kid == 0, "farm", np.where(kid % 4 < 2, "town", "city")),
        "month": month,
    }
    taxonomy = pd.Series([f"k__Bacteria; f__Family{it[0]}; g__{it}" for it in genera], ids)
    newick = _ladder([_ladder([ids[6], *ids[:6]]), *ids[7:]]) + ";"
    _save(folder, counts, newick, pd.DataFrame(columns, counts.index), taxonomy)
    return Study(
        folder,
        [Question(["month"])],
        subject="kid",
        batches="kit",
        k=4,
        course=Course("kid", "month", group="kit"),
    )


def trial(folder):
    """Controls have no sample between days 14 and 90, and half of all reads are unclassified.

    The treated were sequenced more deeply.
    """
    rng, days = (
        np.random.default_rng(1),
        {"Control": [-10, 1, 14, 90], "Treated": [-10, 1, 3, 14, 28, 42, 56, 90]},
    )
    rows = [(f"{arm}{it}", arm, day) for arm in days for it in range(10) for day in days[arm]]
    metadata = pd.DataFrame(rows, columns=["patient", "arm", "day"])
    metadata["donor"] = (
        metadata["patient"].str.replace("Treated", "Control").where(metadata["arm"] == "Treated")
    )
    is_control, day = (metadata["arm"] == "Control").to_numpy(), metadata["day"].to_numpy()
    ids = [*(f"k__Bacteria;f__Family{it[0]};g__{it}" for it in _genera(18)), "unclassified"]
    members = np.kron(np.eye(3), np.full(6, 1 / 6)) + 0.002
    weights = np.column_stack(
        [np.where(is_control & (day == 14), 12, 0.4), np.where(day > 1, 1, 3), np.full(len(day), 2)]
    )
    shares = np.array([rng.dirichlet(row) for row in weights]) @ members
    shares[:, 7] *= np.where(day > 20, 4, 1)
    counts = _reads(
        rng, np.column_stack([shares, np.ones(len(day))]), np.where(is_control, 2000, 8000), ids
    )
    _save(folder, counts, _ladder(ids) + ";", metadata.set_index(counts.index))
    questions = [Question(["arm*day"], curves=["day"]), Question(["day"], curves=["day"])]
    course = Course("patient", "day", baseline=1, donor="donor", group="arm")
    return Study(folder, questions, subject="patient", k=3, course=course)


def soils(folder):
    """Seven biomes: one differs in its subcommunities, and another in who fills them.

    Only a dozen samples have a `season`.
    """
    rng, biome = np.random.default_rng(1), np.repeat(np.arange(7), 12)
    genera = np.repeat(_genera(12), 2)
    ids = [f"otu{at:02}" for at in range(len(genera))]
    members = np.kron(np.eye(3), np.full(8, 1 / 8)) + 0.002
    weights = np.column_stack([np.where(biome == 0, 6, 1), np.ones(84), np.ones(84)])
    shares = np.array([rng.dirichlet(row) for row in weights]) @ members
    shares *= np.repeat(rng.lognormal(0, 0.7, (84, 12)), 2, axis=1)
    shares[:, 8:10] *= np.where(biome[:, None] == 6, [1.8, 0.2], 1)
    counts = _reads(rng, shares, np.full(84, 3000), ids)
    names = np.array(
        ["arctic", "bog", "desert", "forest", "heath", "prairie", "tropical_rain_forest"]
    )
    season = [["wet", "dry"][it % 2] if 12 <= it < 24 else None for it in range(84)]
    metadata = pd.DataFrame({"biome": names[biome], "season": season}, counts.index)
    taxonomy = pd.Series([f"k__Bacteria; g__{it}" for it in genera], ids)
    newick = _ladder([_ladder(ids[at : at + 2]) for at in range(0, 24, 2)]) + ";"
    _save(folder, counts, newick, metadata, taxonomy)
    return Study(folder, [Question(["biome"]), Question(["season"])], k=3)


def rare(folder):
    """Cases carry a set of rare genera, and shallow samples another, which is from a kit."""
    counts, metadata = cohort()
    _save(folder, counts, _ladder(list(counts)) + ";", metadata[["condition"]])
    return Study(folder, [Question(["condition"])], k=2, least_minor=2)


INVENTED = {study.__name__: study for study in (gut, trial, soils, rare)}
