import pandas as pd
import pytest


@pytest.fixture(scope="session")
def patient_f(studies):
    """The paper's table and tree."""
    table = pd.read_csv(studies / "patient-f" / "table.tsv", sep="\t", index_col=0)
    return table.T, studies / "patient-f" / "tree.nwk"
