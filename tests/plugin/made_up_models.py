"""Models that are consistent but were never fitted, for testing storage without the sampler."""

from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from q2_ltnlda.core.problems import Notice
from q2_ltnlda.core.settings import InputPolicy, Priors, Schedule
from q2_ltnlda.data.inputs.phylogeny import read_tree
from q2_ltnlda.results.components import (
    SHARED_PARAMETERS,
    STANDINGS,
    Batches,
    ChainRecord,
    Climb,
    Division,
    Estimate,
    Nesting,
    Parts,
    Reduction,
    ReplicationRecord,
    Rival,
    Subjects,
    TreeParameters,
)
from q2_ltnlda.results.fit_settings import FitSettings
from q2_ltnlda.results.levels import members_of
from q2_ltnlda.results.minor import MinorSets
from q2_ltnlda.results.model import Model
from q2_ltnlda.results.sample_counts import SampleCounts


def made_up_model(
    sample_ids=("s1", "s2", "s3"),
    feature_ids=("a", "b", "c", "d"),
    k=2,
    seed=7,
    heterogeneity="diagonal",
):
    rng = np.random.default_rng(seed)
    tips = ",".join("'" + name.replace("'", "''") + "'" for name in feature_ids)
    tree = read_tree(f"({tips});")
    samples, nodes, chains, draws = len(sample_ids), tree.n_nodes, 2, 5
    touched = rng.random((samples, nodes)) < 0.7
    touched[:, 0] = True
    lower = (~tree.is_upper(3)).sum()
    own = {
        "block": {
            "lower_precision": np.eye(lower) * (0.1 + rng.random((k, 1, 1))),
            "edge_probability": rng.random((k, lower, lower)),
        },
        "dirichlet-tree": {"log_dispersion": rng.uniform(1, 7, (k, nodes))},
    }
    model = Model(
        settings=FitSettings(
            k=k,
            c=3,
            priors=Priors(alpha=rng.random() + 0.1),
            schedule=Schedule(burn_in=0, draws=draws, thin=1, chains=chains),
            policy=InputPolicy(missing_features="drop"),
            pg_method="exact",
            random_seed=seed,
            heterogeneity=heterogeneity,
            effective_reads=150 + rng.random(),
        ),
        notices=(Notice("made-up", "Nothing was fitted.", tuple(sample_ids)),),
        sample_ids=tuple(sample_ids),
        feature_ids=tree.leaves,
        table_feature_ids=(*feature_ids, "a feature with no reads"),
        sample_reads=rng.integers(1, 2**40, samples),
        sample_log_likelihood=-rng.random(samples),
        abundance_estimate=_estimate(rng, samples, k),
        centroid_estimate=_estimate(rng, k, len(feature_ids)),
        tree=tree,
        tree_parameters=TreeParameters(
            mean_log_odds=rng.normal(size=(k, nodes)),
            node_variance=rng.random((k, nodes)),
            informing_samples=rng.random((k, nodes)) * samples,
            touched_start=np.cumsum([0, *touched.sum(axis=1)]),
            touched_node=np.nonzero(touched)[1].astype(np.int32),
            touched_log_odds=rng.normal(size=(k, touched.sum())).astype(np.float32),
            untouched_log_odds=rng.normal(size=(k, nodes)),
            **own.get(heterogeneity, {}),
        ),
        chains=ChainRecord(
            log_likelihood=-rng.random((chains, draws)),
            overall_abundance=rng.dirichlet(np.ones(k), (chains, draws)),
            pooled=np.array([True, False]),
            distance=rng.random(chains),
            score=-rng.random(chains),
            similarity=rng.random((chains, k)),
            reproducibility=rng.random(k),
        ),
        rivals=(
            Rival((1,), -2.5, 0.3, rng.random((samples, k)), rng.random((k, len(feature_ids)))),
        ),
        reduction_path=(Reduction(k, -1.5, True), Reduction(k - 1, -9.0, False)),
        assigned_shares=rng.dirichlet(np.ones(len(feature_ids)), k),
        replication=_standing(rng, k, 3),
        sample_digests=rng.integers(-(2**63), 2**63 - 1, samples),
        sample_explained=rng.random(samples),
        sample_matched=rng.random(samples),
        batches=Batches("run", ("a",), -(np.arange(samples) % 2)),
        lineages=(*(f"k__Bacteria; g__{name}" for name in feature_ids), ""),
        subjects=Subjects(np.arange(samples) // 2, "subject"),
        counts=SampleCounts.of(sparse.csr_matrix(rng.integers(1, 2**40, (samples, nodes + 1)))),
        minor_sets=MinorSets(
            np.array([1, 0]), np.array([0, 1]), np.array([0, 0]), rng.random(2), rng.random(2)
        ),
        typical_line=rng.random(),
        member_draws=rng.random((4, k, len(feature_ids))).astype(np.float32),
        error_from_subjects=rng.random(k),
    )
    # As if the first subcommunity had two parts.
    member_of = np.array([0, *range(k)])
    shared = {name: getattr(model.tree_parameters, name) for name in SHARED_PARAMETERS}
    shared = {name: value[member_of] for name, value in shared.items() if value is not None}
    parts = Parts(member_of, model.centroid_estimate.mean[member_of], **shared)
    return replace(model, parts=parts, nesting=_nesting(rng, model) if k > 1 else None)


def with_division():
    """The tree is ((d, c), (b, a)), of which the second pair replace each other."""
    model, leaves = made_up_model(), tuple("dcba")
    marks = {"is_added": np.array([0, 1, 0], bool), "learnt_upper": np.array([1, 1, 0], bool)}
    evidence = np.array([2]), np.array([-0.1]), np.array([False]), np.array([0.4])
    return replace(
        model,
        settings=replace(model.settings, c=0),
        feature_ids=leaves,
        tree=replace(model.tree, leaves=leaves, **marks),
        division=Division(*evidence, 0.25, True),
        climb=Climb(60, 0.004, True),
        how_chosen="By lot.",
        merge_rule="ward",
    )


def _standing(rng, count, splits):
    kinds = tuple(rng.choice(STANDINGS, count).tolist())
    agreement, distance = rng.random((3, count)), rng.random(splits)
    return ReplicationRecord(agreement, distance, 12, "subject", rng.random(count), kinds)


def _nesting(rng, model):
    k = len(model.subcommunity_ids)
    level, mergers = list(range(k)), []
    for made in range(k, 2 * k - 1):
        mergers.append([level.pop(rng.integers(len(level))) for _ in range(2)])
        level.append(made)
    members = members_of(np.array(mergers))[k:]
    sums = Estimate(*[model.abundance_estimate.mean @ members.T] * 5)
    centroids = _estimate(rng, k - 1, len(model.feature_ids))
    standing = _standing(rng, k - 1, (3, k - 1))
    return Nesting(np.array(mergers), sums, centroids, standing, rng.random(k - 1))


def _estimate(rng, rows, columns):
    mean = rng.dirichlet(np.ones(columns), rows)
    rhat = rng.choice([1.01, np.nan, np.inf], mean.shape)
    return Estimate(mean, mean / 2, np.sqrt(mean), rhat, rng.choice([80.5, np.nan], mean.shape))


def assert_same(actual, expected, path="model"):
    """Compare records field by field, including the types of their values."""
    assert type(actual) is type(expected), path
    if is_dataclass(expected):
        for name in (field.name for field in fields(expected)):
            assert_same(getattr(actual, name), getattr(expected, name), f"{path}.{name}")
    elif isinstance(expected, np.ndarray):
        assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape), path
        np.testing.assert_array_equal(actual, expected, err_msg=path)
    elif isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(actual, expected, check_exact=True, obj=path)
    elif isinstance(expected, tuple):
        assert len(actual) == len(expected), path
        for position, pair in enumerate(zip(actual, expected)):
            assert_same(*pair, f"{path}[{position}]")
    else:
        assert actual == expected, path
