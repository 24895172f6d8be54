"""Ask the processor for memory ahead of its use. On a graph too large for the caches, neighbours are far apart."""

from contextlib import suppress
from typing import Any

import numpy as np

from nx_spmap._runtime.jit import lowered_by

LOOKAHEAD = np.uint64(32)  # slots of an adjacency list: about as many as are worked through while one load is under way


def _llvm_prefetch() -> Any:
    from llvmlite import ir
    from numba.core import cgutils, types
    from numba.extending import intrinsic

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        with suppress(AttributeError, TypeError):  # numba's internals have changed, so go without
            view = context.make_array(signature.args[0])(context, builder, args[0])
            row = context.cast(builder, args[1], signature.args[1], types.intp)
            offset = builder.mul(row, builder.extract_value(view.strides, 0))
            address = cgutils.pointer_add(builder, view.data, offset, cgutils.voidptr_t)
            prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
            for_reading, keep_near, as_data = map(cgutils.int32_t, (0, 3, 1))
            function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], prototype)
            builder.call(function, [address, for_reading, keep_near, as_data])

    return intrinsic(lambda _, array, row: (types.void(array, row), emit))


@lowered_by(_llvm_prefetch)
def prefetch(array: Any, row: Any) -> None:
    """In a kernel, start loading that row. It changes no result."""
