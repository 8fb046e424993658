"""Every difference between the versions of QIIME 2 (renamed rachis in 2026)."""

import inspect
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import metadata, util
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional, Union, cast

import qiime2.core.exceptions
import qiime2.plugin
from qiime2.core.type.grammar import TypeExp
from qiime2.plugin import Choices, Int, Range, Str

from .core import LTNLDAWarning, above_bar, is_news, naming_memory, seeds

# The module behind the qiime command, which 2026.10 renamed.
CLI = "rachis_cli" if util.find_spec("rachis_cli") else "q2cli"


def _cli_is_older_than(year: str) -> bool:
    """The CLI is a package of its own, and may be older than the framework."""
    try:
        return CLI == "q2cli" and metadata.version(CLI) < year
    except metadata.PackageNotFoundError:
        return False


# Interfaces treat Threads specially (Galaxy keeps it off its forms), but it crashes an old CLI.
if hasattr(qiime2.plugin, "Threads") and not _cli_is_older_than("2024"):
    Threads = qiime2.plugin.Threads
else:
    Threads = Int % Range(0, None) | Str % Choices("auto")

_CaptureHolder: Any = getattr(qiime2.plugin, "CaptureHolder", None)
SEED_ENTERS_PROVENANCE = hasattr(_CaptureHolder, "get_or_set")

# The annotation of an action's random_seed. Pass the argument to `settle_seed`.
Seed = Optional[int]
if SEED_ENTERS_PROVENANCE and not TYPE_CHECKING:
    Seed = _CaptureHolder[int]

# The kind of warning that newer frameworks have for their users.
RachisWarning: Any = getattr(qiime2.core.exceptions, "RachisWarning", None)
# Standard error as the user sees it. A CLI loads its plugins before it redirects that to a log.
_TERMINAL = None
if f"{CLI}.commands" in sys.modules:
    with suppress(OSError):
        _TERMINAL = os.fdopen(os.dup(2), "w", errors="replace")


class ProminentWarning(LTNLDAWarning, RachisWarning or UserWarning):  # type: ignore[misc]
    """An LTNLDAWarning that the framework knows to show."""


def pipeline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Hide a pipeline's annotations: older frameworks forbid them, and newer ones read them."""
    function.__annotations__ = {}
    return function


def finished(result: Any) -> Any:
    """Wait for a pipeline's step, which under parsl has only been promised.

    Handing several promises on in a list, with a recycle pool, never ends in 2024.10.
    """
    result.uuid  # noqa: B018
    return result


def semantic_type_of(file: Any) -> Any:
    """Give the type of the table that a running transformer reads or makes, or None.

    No version tells a transformer, and counts and shares have the same format. So this finds the
    artifact that holds the file, or else the type that the framework was asked to import.
    """
    frame, path = inspect.currentframe(), Path(str(file))
    artifact = qiime2.Artifact
    while frame := frame and frame.f_back:
        if frame.f_globals.get("Artifact") is not artifact:
            continue
        for value in list(frame.f_locals.values()):
            if type(value) is artifact and value._archiver.data_dir in path.parents:
                return value.type
            if isinstance(value, TypeExp):
                return value
    return None


def settle_threads(n_threads: Union[int, str]) -> Union[int, str]:
    """Use a Galaxy job's cores: its forms leave Threads out, so the default is all that arrives."""
    return "auto" if n_threads == 1 and os.environ.get("GALAXY_SLOTS") else n_threads


def settle_seed(random_seed: Seed) -> int:
    """Return the user's seed, or draw one. Where it can, provenance records the draw."""
    if SEED_ENTERS_PROVENANCE:
        return _CaptureHolder.get_or_set(random_seed, _draw_seed)
    return _draw_seed() if random_seed is None else random_seed


def _draw_seed() -> int:
    seed = seeds.settle_seed(None)
    print(f"No random seed was given. To repeat this run, use the seed {seed}.", flush=True)
    return seed


def announce(result: str) -> None:
    """Print a result, also for a CLI user who did not ask for --verbose."""
    if is_news(result):
        with above_bar():
            print(result, flush=True)
        if _is_captured(command := _running_command()):
            _at_the_end(command).append(result)


def _despite_the_environment() -> None:
    """Galaxy sets PYTHONWARNINGS=ignore for every job. A filter that names ours still wins."""
    is_blanket = [it == ("ignore", None, Warning, None, 0) for it in warnings.filters]
    if any(is_blanket) and {"ignore", "i"} & {option.rstrip(":") for option in sys.warnoptions}:
        earlier = list(warnings.filters[: is_blanket.index(True)])
        warnings.simplefilter("always", LTNLDAWarning)
        cast(list[Any], warnings.filters)[:0] = earlier


def _show_now(text: str, command: Any) -> None:
    """Every CLI sends an action's output to a log, or holds its warnings until it ends."""
    with above_bar():
        print(text, file=sys.stderr, flush=True)
    if _is_captured(command) and _TERMINAL is not None:
        import click

        click.secho(text, file=_TERMINAL, fg="yellow")


@contextmanager
def prominent_warnings() -> Iterator[None]:
    """Make the sampler's warnings reach the user when they arise, on any interface."""
    with warnings.catch_warnings():
        show = warnings.showwarning
        _despite_the_environment()

        def relay(message: Any, category: type[Warning], *origin: Any, **more: Any) -> None:
            command = _running_command()
            if category is LTNLDAWarning and (command is not None or "q2galaxy" in sys.modules):
                # Without Python's file name and line of code, which tell such a user nothing.
                _show_now(f"Warning: {message}", command)
            elif category is LTNLDAWarning and RachisWarning:
                warnings.warn(str(message), ProminentWarning, stacklevel=1)
            else:
                with above_bar():
                    show(message, category, *origin, **more)

        warnings.showwarning = relay
        with naming_memory():
            yield


def _running_command() -> Any:
    if f"{CLI}.commands" not in sys.modules:
        return None
    import click

    return click.get_current_context(silent=True)


def typed_options() -> dict[str, list[str]]:
    """Give each option of the running ``qiime`` command, with its words as they were typed.

    The CLI itself keeps no paths: it has loaded the files before an action starts.
    """
    if f"{CLI}.commands" not in sys.modules or "ltnlda" not in sys.argv:
        return {}
    options: dict[str, list[str]] = {}
    words: list[str] = []
    for word in sys.argv:
        if word.startswith("--"):
            option, *value = word.split("=", 1)
            words = options.setdefault(option, [])
            words += value
        else:
            words.append(word)
    return options


def _is_captured(command: Any) -> bool:
    # None means neither --verbose, which has shown the message, nor --quiet.
    return command is not None and command.params.get("verbose", False) is None


def _at_the_end(command: Any) -> list[str]:
    """Give the lines that the command will print last. It deletes what an action prints."""

    def show() -> None:
        import click

        for text in command.meta[__name__]:
            click.echo(text)

    if __name__ not in command.meta:
        command.meta[__name__] = []
        command.call_on_close(show)
    return cast(list[str], command.meta[__name__])


def conclude(found: str, next_step: str, warned: int) -> None:
    """End on what was found, a reminder of any warnings, and what to do next."""
    command = _running_command()
    if warned:
        found += f"\nRead the {'warning' if warned == 1 else f'{warned} warnings'} of this run."
    if command is None:
        print(found, next_step, sep="\n", flush=True)
    elif command.params.get("verbose") is not False:
        _at_the_end(command).extend([f"\n{found}", next_step])
