"""Vectors of single-precision numbers as values in numba code.

Kernels use them like small arrays: arithmetic and comparisons act on every
lane, and a scalar operand is repeated. LLVM maps them to the processor's own
vector instructions, so no loop depends on the auto-vectoriser.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .lanes import LANES, ROW, WIDE

Floats = Any  # a Vector of float32, as annotated in kernels
Mask = Any  # a Vector of booleans

FLOAT, INT = ir.FloatType(), ir.IntType(32)
_FUSE = ("contract",)


class Vector(types.Type):
    def __init__(self, width: int, is_mask: bool = False) -> None:
        self.width, self.is_mask = width, is_mask
        super().__init__(f"{'Mask' if is_mask else 'Floats'}{width}")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = ir.IntType(1) if vector.is_mask else FLOAT
        super().__init__(manager, vector, ir.VectorType(lane, vector.width))


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, width: int) -> Any:
    if isinstance(kind, Vector):
        return value
    blank = ir.Constant(ir.VectorType(FLOAT, width), None)
    first = builder.insert_element(blank, context.cast(builder, value, kind, types.float32), INT(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(INT, width), None))


def _width(*kinds: Any) -> int | None:
    return next((kind.width for kind in kinds if isinstance(kind, Vector)), None)


def _lanewise(function: Any, arity: int, emit: Callable[..., Any], is_mask: bool = False) -> None:
    """Teach numba ``function`` for operands of which at least one is a vector."""

    def result(*kinds: Any) -> Vector | None:
        width = _width(*kinds)
        return Vector(width, is_mask) if width else None

    typers = {1: lambda x: result(x), 2: lambda x, y: result(x, y)}
    type_callable(function)(lambda _: typers[arity])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = zip(values, signature.args)
        width = signature.return_type.width
        return emit(builder, *(_as_vector(context, builder, *each, width) for each in operands))

    forms = [(Vector, Vector), (Vector, types.Number), (types.Number, Vector)]
    for form in forms if arity == 2 else [(Vector,)]:
        lower_builtin(function, *form)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        full_name = f"llvm.{name}.v{x.type.count}f32"
        kind = ir.FunctionType(x.type, [x.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return emit


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, x, y: getattr(builder, name)(x, y, flags=_FUSE)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.fcmp_ordered(symbol, x, y)


def _pick(symbol: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.select(builder.fcmp_ordered(symbol, x, y), x, y)


def _define(name: str, arity: int, emit: Callable[..., Any]) -> Any:
    def only_in_kernels(*_: Any) -> None:
        raise TypeError(f"{name} works only inside a kernel.")

    _lanewise(only_in_kernels, arity, emit)
    return only_in_kernels


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _lanewise(getattr(operator, _name), 2, _arithmetic(_code))
    _lanewise(getattr(operator, "i" + _name), 2, _arithmetic(_code))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _lanewise(getattr(operator, _name), 2, _comparison(_code), is_mask=True)
_lanewise(operator.and_, 2, lambda builder, x, y: builder.and_(x, y), is_mask=True)
_lanewise(operator.or_, 2, lambda builder, x, y: builder.or_(x, y), is_mask=True)
_lanewise(operator.invert, 1, lambda builder, x: builder.not_(x), is_mask=True)
_lanewise(operator.neg, 1, lambda builder, x: builder.fneg(x))
_lanewise(abs, 1, _llvm("fabs"))
sqrt = _define("sqrt", 1, _llvm("sqrt"))
floor = _define("floor", 1, _llvm("floor"))
minimum = _define("minimum", 2, _pick("<"))
maximum = _define("maximum", 2, _pick(">"))


@intrinsic
def where(_: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = zip(values[1:], signature.args[1:])
        vectors = [_as_vector(context, builder, *each, mask.width) for each in choices]
        return builder.select(values[0], *vectors)

    return Vector(mask.width)(mask, if_true, if_false), emit


@intrinsic
def lane_total(_: Any, vector: Any) -> Any:
    """Give the sum of the lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        total, width = values[0], vector.width
        while width := width // 2:
            places = (list(range(start, start + width)) for start in (0, width))
            lanes = (ir.Constant(ir.VectorType(INT, width), each) for each in places)
            total = builder.fadd(*(builder.shuffle_vector(total, total, each) for each in lanes))
        return builder.extract_element(total, INT(0))

    return types.float32(vector), emit


@intrinsic
def lane_bits(_: Any, mask: Any) -> Any:
    """Give a mask as an integer, with the first lane in the lowest bit."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(mask.width)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(mask.width))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), emit


def pointer_to(context: Any, builder: Any, kind: Any, array: Any, offset: Any, item: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), item.as_pointer())


def _address(context: Any, builder: Any, signature: Any, values: Any, width: int) -> Any:
    vector = ir.VectorType(FLOAT, width)
    return pointer_to(context, builder, signature.args[0], values[0], values[1], vector)


def _is_flat(array: Any) -> bool:
    return array.dtype == types.float32 and array.layout == "C"


def _loader(width: int) -> Any:
    def read(_: Any, array: Any, offset: Any) -> Any:
        """Read consecutive numbers from a flat offset. Bounds are not checked."""

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.load(_address(context, builder, signature, values, width), align=4)

        return (Vector(width)(array, types.intp), emit) if _is_flat(array) else None

    return intrinsic(read)


def _filler(width: int) -> Any:
    def repeat(_: Any, number: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return _as_vector(context, builder, values[0], signature.args[0], width)

        return Vector(width)(types.float32), emit

    return intrinsic(repeat)


load, load_row, load_wide = _loader(LANES), _loader(ROW), _loader(WIDE)
full, full_row = _filler(LANES), _filler(ROW)


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Write consecutive numbers at a flat offset. Bounds are not checked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values, vector.width), 4)
        return context.get_dummy_value()

    return (types.none(array, types.intp, vector), emit) if _is_flat(array) else None


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Start to bring a flat offset into the cache. It may lie beyond the array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        byte = pointer_to(context, builder, array, values[0], values[1], ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [byte.type, INT, INT, INT])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [byte, INT(0), INT(2), INT(1)])  # to read, into level 2, as data
        return context.get_dummy_value()

    return types.none(array, types.intp), emit
