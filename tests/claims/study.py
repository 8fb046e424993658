"""A study's files, what analyze made of them, and plain arithmetic on both."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, Optional

import biom
import numpy as np
import pandas as pd
from qiime2 import Artifact

from q2_ltnlda import Model

SHARE = r"(?:<0\.1|>99\.9|under 0\.001|\d+(?:\.\d+)?)%"
_BOUNDS = {"<0.1%": (0, 0.001), ">99.9%": (0.999, 1), "under 0.001%": (0, 1e-5)}
_RANGE = re.compile(r"\(?(-?[\d.e+-]+?)(?:(?: to |–)(-?[\d.e+-]+))?\)?")


def shows(text, share, slack=0.0):
    """Say whether a percentage is this share, as far as its digits go."""
    if text in _BOUNDS:
        low, high = _BOUNDS[text]
    else:
        half = 0.005 / 10 ** len(text[:-1].partition(".")[2])
        low, high = float(text[:-1]) / 100 - half, float(text[:-1]) / 100 + half
    return low - slack - 1e-9 <= share <= high + slack + 1e-9


def plain(name):
    return re.sub(r"[\s_]+", " ", name).strip()


def frame(path):
    table = Artifact.load(str(path)).view(biom.Table)
    return pd.DataFrame(table.matrix_data.T.toarray(), table.ids(), table.ids("observation"))


def qiime(words, folder):
    # The CLI caches the plugin's signatures until its version changes, so give it a new cache.
    environment = {**os.environ, "XDG_CONFIG_HOME": str(folder.parent)}
    environment.pop("CONDA_PREFIX", None)
    command = [sys.executable, "-m", "rachis_cli" if find_spec("rachis_cli") else "q2cli", *words]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


class Question(NamedTuple):
    covariates: list
    adjust_for: Optional[list] = None
    curves: Optional[list] = None


class Course(NamedTuple):
    """The parameters of track."""

    subject: str
    time: str
    baseline: Optional[float] = None
    donor: Optional[str] = None
    group: Optional[str] = None


@dataclass(eq=False)
class Study:
    """``folder`` has the files of the README's command, under their names there."""

    folder: Path
    questions: list
    subject: Optional[str] = None
    batches: Optional[str] = None
    k: Optional[int] = None
    most_words: float = np.inf
    least_minor: int = 0
    course: Optional[Course] = None

    def analyze(self):
        words = ["ltnlda", "analyze", "--i-table", "table.qza", "--i-phylogeny", "rooted-tree.qza"]
        if (self.folder / "taxonomy.qza").exists():
            words += ["--i-taxonomy", "taxonomy.qza"]
        for role, column in (("groups", self.subject), ("batches", self.batches)):
            if column:
                words += [f"--m-{role}-file", "metadata.tsv", f"--m-{role}-column", column]
        if self.k:
            words += ["--p-k-values", str(self.k)]
        words += ["--m-metadata-file", "metadata.tsv", "--p-random-seed", "1"]
        done = qiime([*words, "--output-dir", "analysis"], self.folder)
        assert done.returncode == 0, done.stderr
        self.printed = done.stdout

    def output(self, name):
        return self.folder / "analysis" / name

    @cached_property
    def abundance(self):
        return frame(self.output("abundance.qza"))

    @cached_property
    def composition(self):
        return frame(self.output("composition.qza"))

    @cached_property
    def model(self):
        return Artifact.load(str(self.output("model.qza"))).view(Model)

    @cached_property
    def minor(self):
        """Give each minor subcommunity's features."""
        return self.model.minor.groupby("subcommunity")["feature"].agg(list).to_dict()

    @cached_property
    def counts(self):
        return frame(self.folder / "table.qza").loc[self.abundance.index]

    @cached_property
    def shares(self):
        return self.counts.div(self.counts.sum(axis=1), axis=0)

    @cached_property
    def fitted_shares(self):
        """Without the features that analyze left out, as unclassified."""
        kept = self.counts * (self.composition.sum() > 0)
        return kept.div(kept.sum(axis=1), axis=0)[self.composition.columns]

    @cached_property
    def metadata(self):
        rows = pd.read_table(self.folder / "metadata.tsv", dtype=str, index_col=0)
        return rows.reindex(self.abundance.index)

    @cached_property
    def _plain_metadata(self):
        return self.metadata.apply(lambda it: it.map(plain, na_action="ignore")).rename(
            columns=plain
        )

    @cached_property
    def lineages(self):
        """Give each feature's names by the first letter of their rank."""
        texts = pd.Series(self.counts.columns, self.counts.columns)
        if (self.folder / "taxonomy.qza").exists():
            texts = Artifact.load(str(self.folder / "taxonomy.qza")).view(pd.Series)
        ranks = {}
        for feature, text in texts.reindex(self.counts.columns).dropna().items():
            names = {it: plain(name) for it, name in re.findall(r"(\w)__([^;|]+)", text)}
            if "__" not in text:
                names = dict(zip("kpcofgs", map(plain, text.split(";"))))
            if names.get("s", " ")[:1].islower():
                names["s"] = f"{names.get('g')} {names['s']}"
            ranks[feature] = {rank: name for rank, name in names.items() if name}
        return ranks

    @cached_property
    def genus(self):
        return pd.Series({feature: names.get("g") for feature, names in self.lineages.items()})

    @cached_property
    def _features_by_name(self):
        by_name = {}
        for feature, names in self.lineages.items():
            for name in set(names.values()):
                by_name.setdefault(name, []).append(feature)
        return by_name

    def features_of(self, label):
        """Give the features that a label must cover, and those that it may."""
        label, ids = plain(label), self.counts.columns
        if label.endswith(" and relatives"):
            return self.features_of(label.removesuffix(" and relatives"))[0], list(ids)
        if label.endswith(" (unresolved)"):
            name = label.removesuffix(" (unresolved)")
            under = self._features_by_name.get(name, [])
            # A genus may have the name of its family, and is then no unresolved part of that.
            finest = [
                it
                for it in under
                if name in [*self.lineages[it].values()][-1:]
                and name not in [*self.lineages[it].values()][:-1]
            ]
            return finest, under
        if label in self._features_by_name:
            # A class may have the name of one of its genera.
            named = self._features_by_name[label]
            of_genus = [it for it in named if self.lineages[it].get("g") == label]
            return of_genus or named, of_genus or named
        name, _, short = label.removesuffix(")").rpartition(" (")
        candidates = self._features_by_name.get(name, []) if name else ids
        exact = [it for it in candidates if plain(it) == short]
        alike = exact or [it for it in candidates if plain(it).startswith(short.split("…")[0])]
        return alike if len(alike) == 1 else [], alike

    def where_any(self, columns, level):
        """Mark the samples that have this level, in the first of these columns that has it."""
        marks = [self.where(column, level) for column in columns]
        return next((it for it in marks if it.any()), marks[0])

    def where(self, column, value):
        """Mark the samples that have this level, number or range of numbers."""
        texts, value = self._plain_metadata[plain(column)], plain(value)
        if (texts == value).any() or not (ends := _RANGE.fullmatch(value)):
            return texts == value
        if re.fullmatch(r"\d{4}-\d\d-\d\d", ends[1]):
            return texts.between(ends[1], ends[2] or ends[1])
        numbers = pd.to_numeric(texts, errors="coerce")
        # Pages give four digits of a number that is not whole.
        numbers = numbers.map(lambda it: it if np.isnan(it) or it % 1 == 0 else float(f"{it:.4g}"))
        return numbers.between(float(ends[1]), float(ends[2] or ends[1]))
