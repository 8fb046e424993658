"""The summary says where relatives replace each other, and gives their clade first."""

import pandas as pd
import pytest

from q2_ltnlda import choose_k_c, fit_ltnlda
from q2_ltnlda.analysis.tuning.how_chosen import how_chosen
from q2_ltnlda.reports.summary import write_summary
from q2_ltnlda.reports.tuning import write_tuning_plot

from ..genera import genera_study
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")
TABLE, TREE, TAXONOMY, _ = genera_study()
TAXONOMY = TAXONOMY.str.replace("Steady", HOSTILE[1])
RUN = {"taxonomy": TAXONOMY, "random_seed": 1}


@pytest.fixture(scope="module")
def tuning():
    return choose_k_c(TABLE, TREE, **RUN)


@pytest.fixture(scope="module")
def learnt(tuning):
    chosen = {"effective_reads": "auto", "how_chosen": how_chosen(tuning)}
    return fit_ltnlda(TABLE, TREE, tuning.recommendation.k, "auto", **chosen, **RUN)


def test_each_genus_has_its_finding(open_report, learnt):
    report = open_report(write_summary, learnt, TAXONOMY)
    assert report.numbers("division").set_index("Genus")["Its members"].to_dict() == {
        "Swap": "replace each other",
        "Apart": "keep different company",
        HOSTILE[1]: "are much the same in everyone",
    }
    assert [report.frame.inner_text(f"#{it} strong") for it in ("replacing", "apart")] == [
        *("Swap", "Apart")
    ]
    leader = report.page.locator(".card details", has_text="Swap")
    assert leader.locator("summary").inner_text().split()[0] == "Swap"
    assert leader.locator("div.member").count() == 6
    methods = report.frame.inner_text("#methods")
    assert "K was chosen from 15 values" in methods and "apart in 1 of the 3 clades" in methods
    assert "C = 0" not in report.text and (report.errors, report.outside) == ([], [])


def test_the_members_file_has_the_clade_before_who_fills_it(tmp_path, learnt):
    write_summary(tmp_path, learnt, TAXONOMY)
    members = pd.read_csv(tmp_path / "members.tsv", sep="\t")
    swap = members.query("clade == 'Swap' and `clade-share` > 0.2")
    assert list(swap.index - members.query(f"subcommunity == {swap.iloc[0, 0]!r}").index[0]) == [
        *range(6)
    ]
    assert swap["clade-share"].iloc[0] == pytest.approx(swap["share"].sum(), abs=1e-4)
    assert (swap["clade-lower"] < 0.4).all() and (swap["clade-upper"] > 0.4).all()


def test_a_table_of_genera_is_told_that_it_cannot_tell(open_report):
    lone = TABLE.iloc[:, 11:]
    model = fit_ltnlda(lone, TREE, 3, "auto", effective_reads="auto", **RUN)
    assert "This table cannot tell" in open_report(write_summary, model, TAXONOMY).text


def test_the_tuning_plot_has_no_c_to_choose(open_report, tuning):
    report = open_report(write_tuning_plot, tuning)
    assert "--p-k 3 --p-c auto" in report.frame.inner_text("#command")
    assert len(report.numbers("prediction")) == 15 and "over C" not in report.text
    assert (report.errors, report.outside) == ([], [])
