"""Collect the lanes that need a costly draw, so that it is made on full vectors."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .compiling import inline
from .lanes import LANES
from .simd import FLOAT, INT, Mask, Vector, lane_bits, pointer_to

_BYTE = 8
_IS_SET = (np.arange(256)[:, None] >> np.arange(_BYTE)) & 1
# For each byte, the places of its set bits, and how many there are.
_PLACES = np.ascontiguousarray(np.argsort(-_IS_SET, axis=1, kind="stable"), dtype=np.uint32)
_COUNTS = _IS_SET.sum(axis=1).astype(np.uint8)


def new_queues(blocks: int, size: int) -> np.ndarray:
    return np.zeros((blocks, size + LANES), dtype=np.uint32)


@intrinsic
def _copy_plus(_: Any, target: Any, to: Any, source: Any, at: Any, addend: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = ir.VectorType(INT, _BYTE)
        write = pointer_to(context, builder, target, values[0], values[1], words)
        read = pointer_to(context, builder, source, values[2], values[3], words)
        blank = ir.Constant(words, None)
        each = builder.shuffle_vector(
            builder.insert_element(blank, values[4], INT(0)), blank, blank
        )
        builder.store(builder.add(builder.load(read, align=4), each), write, 4)
        return context.get_dummy_value()

    return types.none(target, types.intp, source, types.intp, types.uint32), emit


@inline
def enqueue(queue: np.ndarray, length: int, mask: Mask, at: int) -> int:
    """Append the offsets of a vector's marked lanes; return the new length."""
    bits = lane_bits(mask)
    for lane in range(0, LANES, _BYTE):
        byte = (bits >> lane) & 255
        _copy_plus(queue, length, _PLACES, byte * _BYTE, at + lane)
        length += _COUNTS[byte]
    return length


@inline
def vectors_of(queue: np.ndarray, length: int) -> range:
    """Fill the last vector by repeating the last offset, which then keeps one of its draws."""
    for place in range(length, length + -length % LANES):
        queue[place] = queue[length - 1]
    return range(0, length, LANES)


def _queued_pointers(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, queue = signature.args[0], signature.args[2]
    for lane in range(LANES):
        place = builder.add(values[3], values[3].type(lane))
        offset = builder.load(pointer_to(context, builder, queue, values[2], place, INT))
        at = builder.add(values[1], builder.zext(offset, values[1].type))
        yield INT(lane), pointer_to(context, builder, array, values[0], at, FLOAT)


@intrinsic
def gather(_: Any, array: Any, start: Any, queue: Any, place: Any) -> Any:
    """Read ``array.flat[start + queue[place:place + LANES]]``."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.Constant(ir.VectorType(FLOAT, LANES), None)
        for lane, pointer in _queued_pointers(context, builder, signature, values):
            vector = builder.insert_element(vector, builder.load(pointer), lane)
        return vector

    return Vector(LANES)(array, types.intp, queue, types.intp), emit


@intrinsic
def scatter(_: Any, array: Any, start: Any, queue: Any, place: Any, vector: Any) -> Any:
    """Write where ``gather`` reads."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for lane, pointer in _queued_pointers(context, builder, signature, values):
            builder.store(builder.extract_element(values[4], lane), pointer)
        return context.get_dummy_value()

    return types.none(array, types.intp, queue, types.intp, vector), emit
