import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    Schedule,
    coarsen,
    fit_lda,
    fit_ltnlda,
    matched_distance,
    perplexity,
    predict,
)
from q2_ltnlda.results.labels import match_abundances
from q2_ltnlda.sampler.search.merging import find_mergers

SHORT = Schedule(100, 40, 8, 2, 4)
FIT = {"schedule": SHORT, "effective_reads": 400, "check_replication": True, "random_seed": 1}


def two_habitats():
    """Each has its own branch of the tree, and two forms that share half of their members."""
    rng, names = np.random.default_rng(1), [f"f{at:02}" for at in range(40)]
    forms = np.zeros((4, 40))
    for habitat in range(2):
        own = rng.dirichlet(np.full(20, 0.3), 3)
        forms[2 * habitat :][:2, 20 * habitat :][:, :20] = (own[:2] + own[2]) / 2
    shares = rng.dirichlet([0.4] * 4, 80)
    table = pd.DataFrame([rng.multinomial(2000, row) for row in shares @ forms], columns=names)
    tree = f"(({','.join(names[:20])}),({','.join(names[20:])}));"
    return table.rename(index="s{}".format), tree, shares.reshape(80, 2, 2).sum(axis=2)


TABLE, TREE, HABITATS = two_habitats()


@pytest.fixture(scope="module")
def model():
    return fit_ltnlda(TABLE, TREE, 4, 3, **FIT)


def members(model, coarse):
    found = np.linalg.lstsq(model.abundance, coarse.abundance, rcond=None)[0]
    np.testing.assert_allclose(found, found.round(), atol=1e-6)
    return found.round()


def test_level_two_is_the_habitats_with_intervals_and_standing_of_its_own(model):
    coarse = coarsen(model, 2)
    found = coarse.abundance_estimate
    truth = HABITATS[:, match_abundances(found.mean, HABITATS)]
    assert matched_distance(found.mean, truth) < 0.02
    assert np.mean((found.lower <= truth) & (truth <= found.upper)) > 0.9
    fine = model.abundance_estimate
    summed_widths = (fine.upper - fine.lower) @ members(model, coarse)
    # The noise of 400 reads alone is nearly half of the summed widths.
    assert (found.upper - found.lower).mean() < 0.75 * summed_widths.mean()
    assert list(coarse.standing["kind"]) == ["group", "group"]
    assert coarse.standing["replication"].min() > 0.95
    assert not set(coarse.standing["replication"]) & set(model.standing["replication"])


@pytest.mark.parametrize("partner", [1, 2, 3])
def test_subcommunities_with_the_same_members_are_merged_first(partner):
    rng, shared = np.random.default_rng(1), np.zeros((2, 4))
    shared[0, [0, partner]] = 1
    composition = np.vstack([np.eye(4), shared])
    composition /= composition.sum(axis=0)
    assert list(find_mergers(rng.dirichlet([0.5] * 4, 2000), composition)[0]) == [0, partner]


@pytest.mark.parametrize("partner", [1, 2, 3])
def test_subcommunities_that_share_out_one_habitat_are_merged_first(partner):
    rng, abundance = np.random.default_rng(1), np.zeros((300, 4))
    habitats, form = rng.dirichlet([0.5] * 3, 300), rng.beta(0.5, 0.5, 300)
    is_form = np.isin(range(4), (0, partner))
    abundance[:, is_form] = habitats[:, :1] * np.column_stack([form, 1 - form])
    abundance[:, ~is_form] = habitats[:, 1:]
    assert list(find_mergers(abundance, np.eye(4))[0]) == [0, partner]


def test_a_level_is_about_as_good_as_a_direct_fit_and_a_wrong_pairing_is_not(model):
    direct = fit_ltnlda(TABLE, TREE, 2, 3, **FIT).abundance
    level = coarsen(model, 2)
    assert matched_distance(level.abundance, HABITATS) < matched_distance(direct, HABITATS) + 0.01
    crossed = members(model, level)
    crossed[crossed.argmax(axis=0)] = crossed[crossed.argmax(axis=0)][::-1]
    assert matched_distance(model.abundance @ crossed, HABITATS) > 0.1


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_level_adds_up_the_finer_one(model, k):
    coarse = coarsen(model, k)
    joined = members(model, coarse)
    assert joined.shape == (4, k) and (joined.sum(axis=1) == 1).all()
    assert coarse.abundance.mean().is_monotonic_decreasing
    assert (coarse.standing is None) == (k == 1)
    for name in ("composition", "average_composition"):
        whole = [it.abundance.mean() @ getattr(it, name) for it in (model, coarse)]
        np.testing.assert_allclose(*whole, atol=1e-6)
    centroid = coarse.centroid_estimate
    assert np.mean((centroid.lower <= centroid.mean) & (centroid.mean <= centroid.upper)) > 0.99


def test_each_samples_composition_mixes_the_members_by_its_own_abundances(model):
    def described(it):
        ids = it.subcommunity_ids
        return sum(it.sample_compositions(each).mul(it.abundance[each], axis=0) for each in ids)

    assert (described(model) - described(coarsen(model, 2))).abs().sum(axis=1).max() < 0.01


@pytest.mark.parametrize("kind", ["diagonal", "block", "dirichlet-tree", "lda"])
def test_new_samples_get_the_sums_of_the_finer_level(kind):
    tiny = {"schedule": Schedule(10, 5, 2, 1, 2), "random_seed": 1}
    fine = (
        fit_lda(TABLE, 4, **tiny)
        if kind == "lda"
        else fit_ltnlda(TABLE, TREE, 4, 3, heterogeneity=kind, **tiny)
    )
    coarse = coarsen(coarsen(fine, 3), 2)
    of_fine, of_coarse = (predict(TABLE[:6], it, **tiny) for it in (fine, coarse))
    np.testing.assert_allclose(of_coarse, of_fine @ members(fine, coarse))
    assert perplexity(TABLE[:6], coarse, **tiny).model_digest == coarse.digest != fine.digest


@pytest.mark.parametrize("k", [0, -1, 5, 2.0, True, None])
def test_a_level_out_of_range_is_refused_with_the_range(model, k):
    with pytest.raises(InputError, match="from 1 to 4"):
        coarsen(model, k)


def test_the_finest_level_is_the_model(model):
    assert coarsen(model, 4) is model
