"""Keep the type of an input, parameter or output together with its help text."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Port(NamedTuple):
    """One input, parameter or output of an action."""

    qiime_type: Any
    help: str


Ports = Mapping[str, Port]


def signature_of(*, inputs: Ports, parameters: Ports, outputs: Ports) -> dict[str, Any]:
    """Give the arguments of ``register_function`` that describe these ports."""
    return {
        "inputs": _types(inputs),
        "parameters": _types(parameters),
        "outputs": list(_types(outputs).items()),
        "input_descriptions": _help(inputs),
        "parameter_descriptions": _help(parameters),
        "output_descriptions": _help(outputs),
    }


def _types(ports: Ports) -> dict[str, Any]:
    return {name: port.qiime_type for name, port in ports.items()}


def _help(ports: Ports) -> dict[str, str]:
    return {name: port.help for name, port in ports.items()}
