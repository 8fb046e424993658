"""Exponentials and logarithms of vectors, accurate to single precision."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .compiling import inline
from .simd import INT, Floats, floor, maximum, minimum, where

_LOG_2 = math.log(2)
_MANTISSA_BITS = 23
_BITS_OF_ROOT_HALF = int(np.float32(math.sqrt(0.5)).view(np.int32))
# exp stops here, so that products of its results stay clear of slow subnormal numbers.
SMALLEST_EXPONENT = -60.0


def approximate(function: Callable[..., Any], low: float, high: float, degree: int) -> Any:
    """Make a vector function: the Chebyshev interpolant of ``function`` on [low, high]."""
    fitted = np.polynomial.Chebyshev.interpolate(function, degree, domain=[low, high])
    coefficients = fitted.convert(kind=np.polynomial.Polynomial).coef.astype(np.float32)

    def polynomial(_: Any, x: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            kind = values[0].type
            *lower, total = (ir.Constant(kind, [float(c)] * kind.count) for c in coefficients)
            for term in reversed(lower):
                product = builder.fmul(total, values[0], flags=("contract",))
                total = builder.fadd(product, term, flags=("contract",))
            return total

        return x(x), emit

    return intrinsic(polynomial)


def _integers(value: int, width: int) -> Any:
    return ir.Constant(ir.VectorType(INT, width), [value] * width)


@intrinsic
def _times_power_of_two(_: Any, x: Any, power: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shift = _integers(_MANTISSA_BITS, x.width)
        step = builder.shl(builder.fptosi(values[1], shift.type), shift)
        bits = builder.add(builder.bitcast(values[0], shift.type), step)
        return builder.bitcast(bits, values[0].type)

    return x(x, power), emit


@intrinsic
def _split_off_power_of_two(_: Any, x: Any) -> Any:
    """Give m between √½ and √2, and the whole number p, such that x = m * 2**p."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shift, floats = _integers(_MANTISSA_BITS, x.width), values[0].type
        bits = builder.bitcast(values[0], shift.type)
        power = builder.ashr(builder.sub(bits, _integers(_BITS_OF_ROOT_HALF, x.width)), shift)
        mantissa = builder.bitcast(builder.sub(bits, builder.shl(power, shift)), floats)
        parts = [mantissa, builder.sitofp(power, floats)]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(x, 2)(x), emit


_exp_near_zero = approximate(lambda x: np.expm1(x) / x, -_LOG_2 / 2, _LOG_2 / 2, degree=5)
_log_near_one = approximate(lambda x: np.log1p(x) / x, 0.5**0.5 - 1, 2**0.5 - 1, degree=8)
_log_one_to_two = approximate(lambda x: np.log1p(x) / x, 0, 1, degree=8)


@inline
def exp(x: Floats) -> Floats:
    x = minimum(maximum(x, SMALLEST_EXPONENT), 80.0)
    power = floor(x * (1 / _LOG_2) + 0.5)
    rest = x - power * _LOG_2
    return _times_power_of_two(1.0 + rest * _exp_near_zero(rest), power)


@inline
def log(x: Floats) -> Floats:
    """Take the logarithm of positive numbers; 0 gives about -88."""
    mantissa, power = _split_off_power_of_two(x)
    rest = mantissa - 1.0
    return power * _LOG_2 + rest * _log_near_one(rest)


@inline
def log1p(x: Floats) -> Floats:
    mantissa, power = _split_off_power_of_two(1.0 + x)
    rest = where(power == 0.0, x, mantissa - 1.0)
    return power * _LOG_2 + rest * _log_near_one(rest)


@inline
def log_likelier_side(log_odds: Floats) -> Floats:
    """Give the log-probability of the likelier of two outcomes."""
    odds = exp(-abs(log_odds))
    return -odds * _log_one_to_two(odds)
