"""The ranges of the settings."""

from numbers import Integral
from typing import Optional, Union

from ...core import AUTO, LEARNT_C, InputError, Priors, Schedule, require_whole

# What a run accepts. Beyond these, single precision or 64-bit counts give out. They are checked
# before a run and not by the classes, so that every stored result opens.
RANGES: dict[str, tuple[float, float]] = {
    "k": (1, 10**6),
    "c": (1, 10**18),
    "folds": (2, 10**6),
    "samples": (1, 10**9),
    "reads": (1, 10**15),
    "features": (2, 10**9),
    "burn_in": (0, 10**12),
    "draws": (1, 10**12),
    "thin": (1, 10**12),
    "chains": (1, 10**6),
    "starts": (1, 10**9),
    "alpha": (1e-9, 1e9),
    "upper_shape": (1e-6, 1e15),
    "lower_shape": (1e-6, 1e15),
    "variance_scale": (1e-12, 1e7),
    "mean_variance": (1e-12, 1e9),
}


def require_in_range(setting: str, value: float, name: Optional[str] = None) -> None:
    least, most = RANGES[setting]
    if isinstance(least, int):
        require_whole(name or setting, value, least)
    if not least <= value <= most:
        raise InputError(
            f"Set {name or setting} to a number from {least:g} to {most:g}; it is {value!r}."
        )


def settle_c(c: Union[int, str], name: str = "c") -> int:
    if c == AUTO or (isinstance(c, Integral) and not isinstance(c, bool) and c == LEARNT_C):
        return LEARNT_C
    require_in_range("c", c, name)  # type: ignore[arg-type]
    return int(c)


def require_runnable(priors: Priors = Priors(), schedule: Schedule = Schedule()) -> None:
    for name, value in {**vars(priors), **vars(schedule)}.items():
        if value is not None:
            require_in_range(name, value)
