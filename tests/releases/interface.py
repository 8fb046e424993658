"""Describe the public interface as plain values, and find what would break a script."""

import inspect
import re
from dataclasses import fields, is_dataclass
from typing import get_args, get_type_hints

from qiime2.sdk import parse_type

import q2_ltnlda
from q2_ltnlda import sampler, types
from q2_ltnlda.plugin_setup import plugin

# Its type follows the framework's version, not ours.
_TYPED_BY_FRAMEWORK = "n_threads"


def _spelled(qiime_type):
    """Leave out the superscripts of matched types, which QIIME 2 cannot read back."""
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]", "", str(qiime_type))


def _action(action):
    signature = action.signature
    arguments = [
        {
            "name": name,
            "required": not spec.has_default(),
            "positional": True,
            "type": None if name == _TYPED_BY_FRAMEWORK else _spelled(spec.qiime_type),
        }
        for name, spec in signature.signature_order.items()
    ]
    outputs = [[name, _spelled(spec.qiime_type)] for name, spec in signature.outputs.items()]
    return {"inputs": list(signature.inputs), "arguments": arguments, "outputs": outputs}


def _arguments(function):
    return [
        {
            "name": each.name,
            "required": each.default is each.empty,
            "positional": each.kind is not each.KEYWORD_ONLY,
        }
        for each in inspect.signature(function).parameters.values()
    ]


def _records_in(kind):
    """List a dataclass, and those that a user reaches through its fields."""
    if not is_dataclass(kind):
        return [record for part in get_args(kind) for record in _records_in(part)]
    return [kind, *(r for hint in get_type_hints(kind).values() for r in _records_in(hint))]


def _record(kind):
    members = {name: value for name, value in vars(kind).items() if not name.startswith("_")}
    attributes = sorted({*members, *(field.name for field in fields(kind))})
    described = {kind.__name__: {"arguments": _arguments(kind), "attributes": attributes}}
    for name, method in members.items():
        if inspect.isfunction(method):
            described[f"{kind.__name__}.{name}"] = {"arguments": _arguments(method)}
    return described


def describe():
    described = {f"action {name}": _action(action) for name, action in plugin.actions.items()}
    described.update({f"types.{name}": {} for name in types.__all__ if hasattr(types, name)})
    # The first releases had no library at the top.
    public = [("sampler", sampler, name) for name in sampler.__all__]
    public += [("q2_ltnlda", q2_ltnlda, name) for name in getattr(q2_ltnlda, "__all__", [])]
    for prefix, package, name in public:
        value = getattr(package, name)
        is_function = inspect.isfunction(value)
        described[f"{prefix}.{name}"] = {"arguments": _arguments(value)} if is_function else {}
        for kind in _records_in(value):
            described.update(_record(kind))
    return described


def _argument_breaks(old, new):
    by_name, known = {each["name"]: each for each in new}, {each["name"] for each in old}
    before, now = ([each["name"] for each in side if each["positional"]] for side in (old, new))
    if now[: len(before)] != before:
        yield "its arguments changed position"
    for each in old:
        name, current = each["name"], by_name.get(each["name"])
        if current is None:
            yield f"{name} is gone"
        elif current["required"] and not each["required"]:
            yield f"{name} became required"
        elif each.get("type") and not parse_type(each["type"]) <= parse_type(current["type"]):
            yield f"{name} accepts less"
    yield from (
        f"{n} is new and required" for n in by_name.keys() - known if by_name[n]["required"]
    )


def breaks(released, current):
    """Say how ``current`` would break a program that was written against ``released``."""
    found = [f"{name}: it is gone" for name in released if name not in current]
    for name in released.keys() & current.keys():
        old, new = released[name], current[name]
        problems = [
            *_argument_breaks(old.get("arguments", []), new.get("arguments", [])),
            *(
                f"its {key} changed"
                for key in ("inputs", "outputs")
                if old.get(key) != new.get(key)
            ),
            *(f"{a} is gone" for a in old.get("attributes", []) if a not in new["attributes"]),
        ]
        found += [f"{name}: {problem}" for problem in problems]
    return sorted(found)
