import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import Schedule, fit_lda, fit_ltnlda, simulate

from ..browser import Report

HOSTILE = ["</script><script>oops()</script>", "<b>bold</b>", "{{x}}", "=cmd()", '<img src="x">']
QUICK = {"schedule": Schedule(100, 30, 4, 2, 4), "random_seed": 1}


@pytest.fixture(scope="session")
def open_report(browser, tmp_path_factory):
    def write_and_open(write, *contents):
        folder = tmp_path_factory.mktemp("report")
        write(folder, *contents)
        return Report(browser, (folder / "index.html").as_uri())

    return write_and_open


@pytest.fixture(scope="session")
def study():
    truth = simulate(3, samples=30, reads=4000, features=16, random_seed=8)
    names = dict(zip(truth.table.index, [*HOSTILE, "001", "1e5"]))
    return truth.table.rename(index=names), truth.tree


@pytest.fixture(scope="session")
def model(study):
    return fit_ltnlda(*study, 3, **QUICK)


@pytest.fixture(scope="session")
def lda(study):
    return fit_lda(study[0], 2, **QUICK)


@pytest.fixture(scope="session")
def metadata(model):
    """It lacks the last sample, has an extra one, and has empty cells."""
    columns = {
        "diet": [HOSTILE[1], HOSTILE[3], np.nan] * 10,
        "subject": ["ann"] * 15 + ["bob"] * 15,
        "day": [*range(14, 0, -1), np.nan] * 2,
        HOSTILE[0]: np.where(model.abundance.iloc[:, 0] > 0.3, "u", "v"),
    }
    return pd.DataFrame(columns, index=[*model.sample_ids[:-1], "extra"])


@pytest.fixture(scope="session")
def taxonomy(model):
    genera = [*HOSTILE, *"ABCDEFGHIJ"]
    taxa = [f"k__Bacteria; p__P{at % 2}; g__{genus}" for at, genus in enumerate(genera)]
    return pd.Series(taxa, index=sorted(model.feature_ids)[:-1])
