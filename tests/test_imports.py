"""Imports run one way, through each room's door. grimp is the engine of import-linter."""

import ast
import importlib
import importlib.util
import warnings
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp
import pytest

import q2_ltnlda
from q2_ltnlda import sampler
from q2_ltnlda.offering import offered_by

PACKAGE = Path(q2_ltnlda.__file__).parent
ROOMS = ["reports", "api", "questions", "analysis", "sampler", "data", "results", "core"]
# From the top. Members of a set may not import each other.
LAYERS = {
    "q2_ltnlda": [
        "plugin_setup",
        "registration",
        "actions",
        "types",
        "framework",
        *ROOMS,
        "offering",
    ],
    "q2_ltnlda.questions": [
        {"members", "matching", "measurements", "tracking"},
        "association",
        "tables",
    ],
    "q2_ltnlda.analysis": [
        *("tuning", "held_out", "fitting", "minor"),
        {"batches", "replication", "intervals", "levels"},
        "division",
    ],
    "q2_ltnlda.sampler": ["simulation", "search", "models", "kernels"],
    "q2_ltnlda.data": ["profiles", "inputs", "taxonomy"],
}


def imports_of(path):
    """Give each module that a file imports from, with the names."""
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield module.split(".")[1:], [alias.name for alias in node.names]


def between_rooms():
    """Give the file, and what it asks of another room: the room, any module in it, and names."""
    for path in PACKAGE.rglob("*.py"):
        for module, names in imports_of(path):
            if module and module[0] in ROOMS and module[0] != path.relative_to(PACKAGE).parts[0]:
                yield path, module[0], module[1:], names


@pytest.fixture
def graph():
    """What a room only offers is no import: it is loaded when another room asks."""
    return grimp.build_graph("q2_ltnlda", exclude_type_checking_imports=True, cache_dir=None)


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
    graph.add_import(importer="q2_ltnlda.core.tree", imported="q2_ltnlda.reports.colours")
    assert ("q2_ltnlda.core", "q2_ltnlda.reports") in upward(graph, "q2_ltnlda")


def test_there_is_no_circle_until_one_is_added(graph):
    require_no_circle(graph)
    models = "q2_ltnlda.sampler.models"
    graph.add_import(importer=f"{models}.ridge", imported=f"{models}.diagonal")
    with pytest.raises(CycleError):
        require_no_circle(graph)


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_offers_what_the_others_import_and_no_more(room):
    asked = [(path, inner, names) for path, of, inner, names in between_rooms() if of == room]
    assert [path for path, inner, _ in asked if inner] == []
    offered = offered_by(str(PACKAGE / room / "__init__.py"))
    own = {name for name, module in offered.items() if not module.startswith("..")}
    assert own == {name for *_, names in asked for name in names}
    for name in own:
        getattr(importlib.import_module(f"q2_ltnlda.{room}"), name)


def test_the_released_names_are_forwarded_without_a_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert all(getattr(sampler, name) is getattr(q2_ltnlda, name) for name in sampler.__all__)
    assert set(sampler.__all__) <= set(dir(sampler)) and not hasattr(sampler, "no_such_name")
