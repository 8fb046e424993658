"""Imports run one way, and in no circle. grimp is the engine of import-linter."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest

SAMPLER = "q2_ltnlda.sampler"
# From the top. Members of a set may not import each other.
LAYERS = {
    "q2_ltnlda": [
        *("plugin_setup", "registration", "actions"),
        {"types", "reports"},
        *("framework", "sampler"),
    ],
    SAMPLER: [
        *("api", "members", "association", "tuning", "held_out", "fitting", "simulation"),
        {"batches", "profiles", "replication", "intervals", "levels"},
        *("division", "search", "inputs"),
        *("taxonomy", "models", "results", "machine", "kernels"),
        *("seeds", "heterogeneity", "settings", "thresholds", "tree", "problems"),
    ],
}


@pytest.fixture
def graph():
    return grimp.build_graph("q2_ltnlda", cache_dir=None)


def upward(graph, package):
    found = graph.find_illegal_dependencies_for_layers(LAYERS[package], containers={package})
    return {(each.importer, each.imported) for each in found}


def require_no_circle(graph):
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    TopologicalSorter(imports).prepare()


@pytest.mark.parametrize("package", LAYERS)
def test_every_part_has_a_layer_and_imports_only_from_below(graph, package):
    layers = [layer if isinstance(layer, set) else {layer} for layer in LAYERS[package]]
    assert graph.find_children(package) == {f"{package}.{name}" for name in set().union(*layers)}
    assert upward(graph, package) == set()


def test_an_upward_import_is_caught(graph):
    graph.add_import(importer=f"{SAMPLER}.kernels.cells", imported=f"{SAMPLER}.machine.cores")
    assert upward(graph, SAMPLER) == {(f"{SAMPLER}.kernels", f"{SAMPLER}.machine")}


def test_there_is_no_circle_until_one_is_added(graph):
    require_no_circle(graph)
    graph.add_import(importer=f"{SAMPLER}.models.ridge", imported=f"{SAMPLER}.models.diagonal")
    with pytest.raises(CycleError):
        require_no_circle(graph)
