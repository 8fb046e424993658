"""Usage examples. Interfaces show them as help, and the tests and Galaxy run them.

Each calls one action, because Galaxy makes it a test of that one tool.
"""

from functools import partial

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


def fit_the_baseline(use: Usage) -> None:
    table = use.init_artifact("table", example_data.table)
    use.comment("Find two subcommunities without a phylogeny, to compare with those of LTN-LDA.")
    use.comment("This tiny table needs few sweeps. For a real one, leave out burn-in and thin.")
    abundance, composition, model = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="fit_lda"),
        use.UsageInputs(table=table, k=2, burn_in=200, thin=2, random_seed=1),
        use.UsageOutputNames(
            abundance="lda_abundance", composition="lda_composition", model="lda_model"
        ),
    )
    abundance.assert_output_type(_SHARES)
    composition.assert_output_type(_SHARES)
    model.assert_has_line_matching(path="model.json", expression='"tree": null')


def cross_validate_by_subject(use: Usage) -> None:
    table = use.init_artifact("table", example_data.table)
    phylogeny = use.init_artifact("rooted_tree", example_data.phylogeny)
    metadata = use.init_metadata("metadata", example_data.metadata)
    subject = use.get_metadata_column("subject", "subject", metadata)
    use.comment(
        "Try three values of K and two of C, keeping each subject within one half of the study."
    )
    (tuning,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="choose_k_c"),
        use.UsageInputs(
            table=table,
            phylogeny=phylogeny,
            k_values=[1, 2, 3],
            c_values=[1, 3],
            folds=3,
            groups=subject,
            random_seed=1,
        ),
        use.UsageOutputNames(tuning="tuning"),
    )
    tuning.assert_output_type("LTNLDATuning")
    tuning.assert_has_line_matching(path="tuning.json", expression='"groups": "subject"')


def score_held_out_samples(use: Usage) -> None:
    table = use.init_artifact("new_table", example_data.new_table)
    model = use.init_artifact("model", example_data.model)
    use.comment("Score two later samples. To compare another model, give it the same seed.")
    (perplexity,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="perplexity"),
        use.UsageInputs(table=table, model=model, random_seed=1),
        use.UsageOutputNames(perplexity="perplexity"),
    )
    perplexity.assert_output_type("SampleData[Perplexity]")
    perplexity.assert_has_line_matching(path="perplexity.tsv", expression="day8")


def describe_new_samples(use: Usage) -> None:
    table = use.init_artifact("new_table", example_data.new_table)
    model = use.init_artifact("model", example_data.model)
    use.comment("See how much of each subcommunity two later samples hold.")
    (abundance,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="predict"),
        use.UsageInputs(table=table, model=model, random_seed=1),
        use.UsageOutputNames(abundance="new_abundance"),
    )
    abundance.assert_output_type(_SHARES)


def add_up_minor_subcommunities(use: Usage) -> None:
    table = use.init_artifact("table", example_data.table)
    model = use.init_artifact("model", example_data.model)
    use.comment("This tiny study has no minor subcommunity, so all of each sample is in other.")
    (abundance,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="minor_abundance"),
        use.UsageInputs(table=table, model=model),
        use.UsageOutputNames(abundance="minor_abundance"),
    )
    abundance.assert_output_type(_SHARES)


def use_published_subcommunities(use: Usage) -> None:
    (model,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="model_from_compositions"),
        use.UsageInputs(compositions=use.init_artifact("published", example_data.compositions)),
        use.UsageOutputNames(model="published_model"),
    )
    model.assert_has_line_matching(path="model.json", expression='"Fibre"')


def flag_new_samples(use: Usage) -> None:
    table = use.init_artifact("new_table", example_data.new_table)
    (fit,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="sample_fit"),
        use.UsageInputs(table=table, model=use.init_artifact("model", example_data.model)),
        use.UsageOutputNames(fit="fit"),
    )
    fit.assert_has_line_matching(path="fit.tsv", expression="day8.*typical")


def follow_one_subcommunity(use: Usage) -> None:
    model = use.init_artifact("model", example_data.model)
    use.comment("See what the second most abundant subcommunity is made of in each sample.")
    (compositions,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="sample_compositions"),
        use.UsageInputs(model=model, subcommunity=2),
        use.UsageOutputNames(compositions="compositions"),
    )
    compositions.assert_output_type(_SHARES)


def merge_into_one(use: Usage) -> None:
    model = use.init_artifact("model", example_data.model)
    use.comment("This small model has two subcommunities. Merge them into the whole community.")
    abundance, _, coarse_model = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="coarsen"),
        use.UsageInputs(model=model, k=1),
        use.UsageOutputNames(
            abundance="coarse_abundance",
            composition="coarse_composition",
            coarse_model="coarse_model",
        ),
    )
    abundance.assert_output_type(_SHARES)
    coarse_model.assert_has_line_matching(path="model.json", expression='"k": 1')


def score_the_first_half(use: Usage) -> None:
    use.comment("Score the first of two parts. The second could run on another machine.")
    (scores,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="score_partition"),
        use.UsageInputs(
            table=use.init_artifact("table", example_data.table),
            phylogeny=use.init_artifact("rooted_tree", example_data.phylogeny),
            partition=1,
            num_partitions=2,
            k_values=[1, 2],
            random_seed=1,
        ),
        use.UsageOutputNames(scores="part1"),
    )
    scores.assert_output_type("LTNLDATuningPartition")


def join_two_halves(use: Usage) -> None:
    parts = [use.init_artifact(f"part{n}", partial(example_data.tuning_half, n)) for n in (1, 2)]
    (tuning,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="collate_partitions"),
        use.UsageInputs(partitions=parts),
        use.UsageOutputNames(tuning="tuning"),
    )
    tuning.assert_output_type("LTNLDATuning")


def analyze_a_study(use: Usage) -> None:
    names = ("abundance", "composition", "model", "tuning", "tuning_plot", "summary")
    *_, summary = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="analyze"),
        use.UsageInputs(
            table=use.init_artifact("table", example_data.table),
            phylogeny=use.init_artifact("rooted_tree", example_data.phylogeny),
            taxonomy=use.init_artifact("taxonomy", example_data.taxonomy),
            metadata=use.init_metadata("metadata", example_data.metadata),
            k_values=[1, 2, 3],
            folds=2,
            num_partitions=2,
            random_seed=1,
        ),
        use.UsageOutputNames(**{name: name for name in names}),
    )
    summary.assert_output_type("Visualization")


def summarize_a_model(use: Usage) -> None:
    _visualize(
        use,
        "summarize",
        "summary",
        model=use.init_artifact("model", example_data.model),
        taxonomy=use.init_artifact("taxonomy", example_data.taxonomy),
        metadata=use.init_metadata("metadata", example_data.metadata),
    )


def plot_a_cross_validation(use: Usage) -> None:
    tuning = use.init_artifact("tuning", example_data.tuning)
    _visualize(use, "plot_tuning", "tuning_plot", tuning=tuning)


def compare_two_models(use: Usage) -> None:
    smaller = use.init_artifact("model_k2", example_data.model)
    larger = use.init_artifact("model_k3", example_data.larger_model)
    use.comment("See which subcommunity splits when K goes from two to three.")
    _visualize(use, "compare", "comparison", models=[smaller, larger])


def follow_a_change_over_time(use: Usage) -> None:
    use.comment("Test whether the subcommunities change with the day, in mice sampled twice.")
    _visualize(
        use,
        "associate",
        "association",
        abundance=use.init_artifact("abundance", example_data.abundance),
        model=use.init_artifact("model", example_data.model),
        taxonomy=use.init_artifact("taxonomy", example_data.taxonomy),
        metadata=use.init_metadata("metadata", example_data.metadata),
        covariates=["day"],
        subject="subject",
    )


def find_members_that_change(use: Usage) -> None:
    use.comment("Test whether other microbes fill the subcommunities as the days go by.")
    _visualize(
        use,
        "associate_members",
        "members",
        table=use.init_artifact("table", example_data.table),
        model=use.init_artifact("model", example_data.model),
        taxonomy=use.init_artifact("taxonomy", example_data.taxonomy),
        metadata=use.init_metadata("metadata", example_data.metadata),
        covariates=["day"],
        subject="subject",
    )


def screen_two_acids(use: Usage) -> None:
    use.comment("Test each acid against each subcommunity.")
    _visualize(
        use,
        "associate_measurements",
        "measurements",
        abundance=use.init_artifact("abundance", example_data.abundance),
        model=use.init_artifact("model", example_data.model),
        measurements=use.init_metadata("acids", example_data.acids),
    )


def follow_three_mice(use: Usage) -> None:
    use.comment("See how far each mouse moved between its two samples.")
    _visualize(
        use,
        "track",
        "courses",
        table=use.init_artifact("table", example_data.table),
        model=use.init_artifact("model", example_data.model),
        metadata=use.init_metadata("metadata", example_data.metadata),
        subject="subject",
        time="day",
    )


def make_a_tree(use: Usage) -> None:
    (tree,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="tree_from_taxonomy"),
        use.UsageInputs(taxonomy=use.init_artifact("taxonomy", example_data.taxonomy)),
        use.UsageOutputNames(tree="taxonomy_tree"),
    )
    tree.assert_has_line_matching(path="tree.nwk", expression=".*Blautia.*")


def correct_two_runs(use: Usage) -> None:
    metadata = use.init_metadata("metadata", example_data.metadata)
    use.comment("Remove what sets two sequencing runs apart. Give the result to analyze.")
    (table,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="correct_batches"),
        use.UsageInputs(
            table=use.init_artifact("table", example_data.table),
            batches=use.get_metadata_column("run", "run", metadata),
        ),
        use.UsageOutputNames(corrected_table="corrected_table"),
    )
    table.assert_output_type("FeatureTable[Frequency]")


def count_for_a_bar_plot(use: Usage) -> None:
    use.comment("Give both results to taxa barplot, as its table and its taxonomy.")
    counts, labels = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id="assign_reads"),
        use.UsageInputs(
            table=use.init_artifact("table", example_data.table),
            model=use.init_artifact("model", example_data.model),
            taxonomy=use.init_artifact("taxonomy", example_data.taxonomy),
        ),
        use.UsageOutputNames(counts="counts", labels="labels"),
    )
    counts.assert_output_type("FeatureTable[Frequency]")
    labels.assert_has_line_matching(path="taxonomy.tsv", expression="subcommunity-1.*")


def _visualize(use: Usage, action: str, name: str, **inputs: object) -> None:
    (visualization,) = use.action(
        use.UsageAction(plugin_id="ltnlda", action_id=action),
        use.UsageInputs(**inputs),
        use.UsageOutputNames(visualization=name),
    )
    visualization.assert_output_type("Visualization")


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
