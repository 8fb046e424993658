"""Keep the type of an input, parameter or output together with its help text."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Optional


class Port(NamedTuple):
    """One input, parameter or output of an action."""

    qiime_type: Any
    help: str


Ports = Mapping[str, Port]


def signature_of(
    *, inputs: Ports, parameters: Ports, outputs: Optional[Ports] = None
) -> dict[str, Any]:
    """Give the arguments of ``register_function``. A visualizer has no ``outputs``."""
    signature: dict[str, Any] = {
        "inputs": _types(inputs),
        "parameters": _types(parameters),
        "input_descriptions": _help(inputs),
        "parameter_descriptions": _help(parameters),
    }
    if outputs is not None:
        signature.update(outputs=list(_types(outputs).items()), output_descriptions=_help(outputs))
    return signature


def _types(ports: Ports) -> dict[str, Any]:
    return {name: port.qiime_type for name, port in ports.items()}


def _help(ports: Ports) -> dict[str, str]:
    return {name: port.help for name, port in ports.items()}
