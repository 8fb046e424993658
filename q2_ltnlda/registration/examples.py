"""Usage examples. Interfaces show them as help, and the tests and Galaxy run them."""

from qiime2.sdk.usage import Usage

from . import example_data

_SHARES = "FeatureTable[RelativeFrequency]"


def find_subcommunities(use: Usage) -> None:
    table = use.init_artifact("table", example_data.table)
    phylogeny = use.init_artifact("rooted_tree", example_data.phylogeny)
    use.comment("Find two subcommunities. In clades of two features, one may replace the other.")
    abundance, composition, model = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="fit_ltnlda"),
        use.UsageInputs(table=table, phylogeny=phylogeny, k=2, c=3, random_seed=1),
        use.UsageOutputNames(abundance="abundance", composition="composition", model="model"),
    )
    abundance.assert_output_type(_SHARES)
    composition.assert_output_type(_SHARES)
    model.assert_output_type("LTNLDAModel")
    model.assert_has_line_matching(path="model.json", expression='"random_seed": 1')


def follow_one_subcommunity(use: Usage) -> None:
    model = use.init_artifact("model", example_data.model)
    use.comment("See what the second most abundant subcommunity is made of in each sample.")
    (compositions,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="sample_compositions"),
        use.UsageInputs(model=model, subcommunity=2),
        use.UsageOutputNames(compositions="compositions"),
    )
    compositions.assert_output_type(_SHARES)


def simulate_on_a_random_tree(use: Usage) -> None:
    use.comment("Make a study with four subcommunities, to try the other actions on.")
    _simulate(use, k=4, random_seed=1)


def simulate_on_your_own_tree(use: Usage) -> None:
    phylogeny = use.init_artifact("rooted_tree", example_data.phylogeny)
    use.comment("Make 20 samples of 5,000 reads, with the tips of your tree as features.")
    _simulate(use, phylogeny=phylogeny, k=2, c=3, samples=20, reads=5000, random_seed=1)


def _simulate(use: Usage, **inputs: object) -> None:
    table, tree, abundance, composition = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="simulate"),
        use.UsageInputs(**inputs),
        use.UsageOutputNames(
            table="simulated_table",
            tree="simulated_tree",
            abundance="true_abundance",
            composition="true_composition",
        ),
    )
    table.assert_output_type("FeatureTable[Frequency]")
    tree.assert_has_line_matching(path="tree.nwk", expression="random_seed=1")
    abundance.assert_output_type(_SHARES)
    composition.assert_output_type(_SHARES)
