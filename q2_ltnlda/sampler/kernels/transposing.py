"""Turn rows of subcommunities into vectors of cells, and back, a square at a time."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .lanes import ROW
from .simd import FLOAT, INT, pointer_to


@intrinsic
def transpose_square(
    _: Any, source: Any, at: Any, stride: Any, target: Any, to: Any, target_stride: Any
) -> Any:
    """Copy ``ROW`` rows of ``ROW`` numbers, as columns. Offsets and strides are flat."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def rows_of(kind: Any, array: Any, start: Any, step: Any) -> list[Any]:
            offsets = (builder.add(start, builder.mul(step, step.type(row))) for row in range(ROW))
            vector = ir.VectorType(FLOAT, ROW)
            return [pointer_to(context, builder, kind, array, each, vector) for each in offsets]

        rows = [builder.load(row, align=4) for row in rows_of(source, *values[:3])]
        # Swap the blocks off the diagonal: single numbers, then squares of two, then of four.
        for size in (1 << power for power in range(ROW.bit_length() - 1)):
            upper = [lane + ROW - size if lane & size else lane for lane in range(ROW)]
            for row in (row for row in range(ROW) if not row & size):
                pair = rows[row], rows[row + size]
                for shift in (0, size):
                    lanes = ir.Constant(ir.VectorType(INT, ROW), [lane + shift for lane in upper])
                    rows[row + shift] = builder.shuffle_vector(*pair, lanes)
        for row, place in zip(rows, rows_of(target, *values[3:])):
            builder.store(row, place, 4)
        return context.get_dummy_value()

    return types.none(source, types.intp, types.intp, target, types.intp, types.intp), emit
