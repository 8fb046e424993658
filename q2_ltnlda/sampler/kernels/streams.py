"""Random bits: a xoshiro128+ generator in each lane (Blackman and Vigna, 2021).

A stream is named by a chain's key, a step and a block of samples, so what it
yields does not depend on which thread runs the block.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .compiling import inline
from .lanes import LANES
from .simd import FLOAT, INT, Vector

Stream = Any  # a pointer to the generators' state, on the kernel's stack

_WORDS = ir.VectorType(INT, LANES)
_STREAM = types.CPointer(types.uint64)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@intrinsic
def new_stream(_: Any) -> Any:
    """Reserve a stream, which lives until the calling function returns."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        state = cgutils.alloca_once(builder, _WORDS, size=4)
        return builder.bitcast(state, context.get_value_type(_STREAM))

    return _STREAM(), emit


@inline
def _splitmix(x: np.uint64) -> np.uint64:
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@inline
def seed(stream: Stream, key: int, step: int, block: int) -> None:
    state = _splitmix(np.uint64(key) + _GOLDEN * np.uint64(step))
    state = _splitmix(state + _GOLDEN * np.uint64(block))
    for word in range(2 * LANES):
        state += _GOLDEN
        stream[word] = _splitmix(state)


@intrinsic
def uniform(_: Any, stream: Any) -> Any:
    """Draw from the uniform distribution on (0, 1), in steps of 2**-23."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def each(value: Any, kind: Any = _WORDS) -> Any:
            return ir.Constant(kind, [value] * LANES)

        state = builder.bitcast(values[0], _WORDS.as_pointer())
        places = [builder.gep(state, [INT(word)]) for word in range(4)]
        a, b, c, d = (builder.load(place) for place in places)
        bits = builder.add(a, d)
        c, d = builder.xor(c, a), builder.xor(d, b)
        rotated = builder.or_(builder.shl(d, each(11)), builder.lshr(d, each(21)))
        shifted = builder.xor(c, builder.shl(b, each(9)))
        for place, word in zip(places, (builder.xor(a, d), builder.xor(b, c), shifted, rotated)):
            builder.store(word, place)
        floats = ir.VectorType(FLOAT, LANES)
        one_to_two = builder.or_(builder.lshr(bits, each(9)), each(0x3F800000))
        return builder.fsub(builder.bitcast(one_to_two, floats), each(1 - 2.0**-24, floats))

    return Vector(LANES)(stream), emit
