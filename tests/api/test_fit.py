"""What a caller of fit_ltnlda can rely on."""

import signal
import subprocess
import sys
import time
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from q2_ltnlda import InputError, LTNLDAWarning, Priors, Schedule, fit_ltnlda, simulate
from q2_ltnlda.core.jobs import count_threads
from q2_ltnlda.data.inputs.phylogeny import random_tree

TINY = Schedule(burn_in=20, draws=10, thin=1, chains=2, starts=2)
SMALL = simulate(2, samples=8, reads=300, features=10, random_seed=1)


def fit(table=SMALL.table, tree=SMALL.tree, k=2, c=5, **settings):
    return fit_ltnlda(table, tree, k, c, **{"schedule": TINY, "random_seed": 1, **settings})


def assert_sound(model):
    for shares in (model.abundance, model.composition, model.sample_compositions(1)):
        np.testing.assert_allclose(shares.sum(axis=1, skipna=False), 1)
    assert np.isfinite([*model.chains.log_likelihood.ravel(), *model.chains.score]).all()


@pytest.mark.parametrize("pg_method", ["fast", "exact"])
def test_threads_do_not_change_the_numbers(pg_method):
    study = simulate(3, samples=700, reads=60, features=60, random_seed=2)
    settings = {"schedule": Schedule(1, 2, 1, 2, 2), "pg_method": pg_method}
    one, *others = (fit(study.table, study.tree, 3, n_threads=n, **settings) for n in (1, 2, 6))
    for other in others:
        np.testing.assert_array_equal(one.abundance, other.abundance)
        np.testing.assert_array_equal(one.sample_compositions(3), other.sample_compositions(3))


def test_the_order_of_rows_and_columns_does_not_change_the_numbers():
    plain, turned = fit(), fit(SMALL.table.iloc[::-1, ::-1])
    assert list(turned.abundance.index) == list(SMALL.table.index[::-1])
    assert plain.abundance.equals(turned.abundance.iloc[::-1])
    assert plain.sample_compositions(2).equals(turned.sample_compositions(2).iloc[::-1, ::-1])


def test_a_drawn_seed_is_stored_and_repeats_the_fit():
    first = fit(random_seed=None)
    seed = first.settings.random_seed
    assert first.abundance.equals(fit(random_seed=seed).abundance)
    assert not first.abundance.equals(fit(random_seed=seed + 2**100).abundance)


def test_a_cell_of_three_billion_reads():
    table = pd.DataFrame({"a": [3_000_000_000, 40], "b": [1_000_000_000, 60], "c": [30, 0]})
    model = fit(table, "((a,b),c);", k=1, c=4, schedule=Schedule(100, 50, 2, 1, 1))
    assert model.sample_reads[0] == 4_000_000_030
    shares = model.sample_compositions(1).iloc[0]
    assert shares["a"] == pytest.approx(0.75, abs=1e-4)
    assert 0.5 < shares["c"] / (30 / 4e9) < 2
    assert_sound(fit(table, "((a,b),c);", k=2))


def test_a_ladder_20000_deep():
    names = [f"f{number}" for number in range(20_000)]
    ladder = "(" * 19_999 + names[0] + "".join(f",{name})" for name in names[1:]) + ";"
    table = pd.DataFrame([[1] * 20_000, [1, 0] * 10_000], columns=names)
    model = fit(table, ladder, schedule=Schedule(2, 2, 1, 1, 1))
    assert_sound(model)
    # Even splits would give the deepest features 2**-20000.
    assert model.sample_log_likelihood.sum() / model.sample_reads.sum() > -50


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"table": SMALL.table[:1]}, "one-sample"),
        ({"table": SMALL.table.iloc[:, :2] + 1}, "k-above-features"),
        ({"k": 1}, "one-subcommunity"),
        ({"k": 9}, "k-above-samples"),
        ({"c": 1}, "no-lower-tree"),
        ({"c": 11}, "no-upper-tree"),
    ],
)
def test_degenerate_fits_work_with_a_stored_warning(settings, code):
    with pytest.warns(LTNLDAWarning) as caught:
        model = fit(**settings)
    assert_sound(model)
    (notice,) = (notice for notice in model.notices if notice.code == code)
    assert notice.message in [str(warning.message) for warning in caught]


def test_a_sample_of_four_reads_is_fitted():
    table = SMALL.table.copy()
    table.iloc[0] = [4] + [0] * 9
    model = fit(table)
    assert_sound(model)
    assert model.sample_reads[0] == 4


@pytest.mark.parametrize("value", [1e-6, 1e6])
@pytest.mark.parametrize("name", list(vars(Priors())))
def test_extreme_priors_stay_finite(name, value):
    assert_sound(fit(priors=Priors(**{name: value})))


@pytest.mark.parametrize(
    "settings",
    [{"k": 0}, {"k": 2.5}, {"c": -1}, {"n_threads": -1}, {"random_seed": -1}, {"pg_method": "x"}],
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(InputError, match=f"Set {next(iter(settings))} to"):
        fit(**settings)


def test_a_start_must_cover_the_samples():
    with pytest.raises(InputError, match="a row for every sample"):
        fit(start=SMALL.abundance[1:])


def test_a_job_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match=r"^Lower k, draws.*needs about [\d,.]+ GB"):
        fit(schedule=Schedule(draws=10**11))


def test_a_long_exact_fit_is_warned_of_before_it_starts():
    with warnings.catch_warnings():
        warnings.simplefilter("error", LTNLDAWarning)
        with pytest.raises(LTNLDAWarning, match="hours of one core"):
            fit(SMALL.table * 10**8, pg_method="exact")


def test_memory_follows_the_cells_of_a_sparse_table():
    rng, size = np.random.default_rng(0), 4000
    tree = random_tree(size, rng)
    cells = sparse.identity(size, format="csr") + sparse.eye(size, k=7)
    table = pd.DataFrame.sparse.from_spmatrix(10**6 * cells.astype(int), columns=tree.leaves)
    fit()
    tracemalloc.start()
    fit(table, tree, schedule=Schedule(1, 2, 1, 1, 1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * size * size


def test_auto_threads_stay_within_the_grant(monkeypatch):
    monkeypatch.setenv("GALAXY_SLOTS", "1")
    assert (count_threads("auto"), count_threads(3)) == (1, 3)
    monkeypatch.setenv("GALAXY_SLOTS", "100000")
    assert count_threads("auto") < 100000


@pytest.mark.parametrize("pg_method", ["fast", "exact"])
def test_progress_shows_time_left_and_ctrl_c_stops_the_fit(pg_method):
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from q2_ltnlda.sampler import *; s = simulate(reads=300, random_seed=1);"
        "fit_ltnlda(s.table, s.tree, 4, schedule=Schedule(burn_in=10**8, thin=1), progress=True,"
        f"n_threads=2, pg_method='{pg_method}')"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as run:
        try:
            assert any(line.strip().endswith("left") and "?" not in line for line in run.stderr)
            run.send_signal(signal.SIGINT)
            sent = time.monotonic()
            assert any("KeyboardInterrupt" in line for line in run.stderr)
            assert time.monotonic() - sent < 2
        finally:
            run.kill()
