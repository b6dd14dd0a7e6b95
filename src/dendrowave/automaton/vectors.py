"""Bit vectors of several 64-bit words for numba, with `&`, `|` and `~`.

They are LLVM vectors, which LLVM splits to fit whatever registers the CPU has.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model


class BitVector(types.Type):
    def __init__(self, words: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(64), words)
        super().__init__(name=f"BitVector({words})")


@register_model(BitVector)
class _BitVectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: BitVector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), vector.llvm.as_pointer())


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, offset: Any, words: Any) -> Any:
    """Read `words` (a constant) words from a contiguous uint64 array, without bounds checks."""
    vector = BitVector(words.literal_value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, vector), align=8)

    return vector(array, offset, words), generate


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, vector)
        builder.store(arguments[2], address, align=8)

    return types.void(array, offset, vector), generate


@intrinsic(prefer_literal=True)
def zeros(_: Any, words: Any) -> Any:
    vector = BitVector(words.literal_value)
    return vector(words), lambda context, builder, signature, arguments: vector.llvm(None)


@intrinsic
def rarely(_: Any, condition: Any) -> Any:
    """Pass a condition on, and tell LLVM to keep the vectors in registers for when it is false."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit] * 2)
        )
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(condition), generate


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Ask for the cache line of one word ahead of its use. Any offset is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, BitVector(1))
        option = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, option, option, option])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, into_second_level, of_data = option(0), option(2), option(1)
        builder.call(hint, [address, for_reading, into_second_level, of_data])

    return types.void(array, offset), generate


def _define(python_operator: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return left(left, right), generate

    @overload(python_operator)
    def implementation(left, right):  # type: ignore[no-untyped-def]  # must match the lambda
        if isinstance(left, BitVector) and left == right:
            return lambda left, right: apply(left, right)
        return None


@intrinsic
def _complement(_: Any, vector: Any) -> Any:
    return vector(vector), lambda context, builder, signature, arguments: builder.not_(*arguments)


@overload(operator.invert)
def _invert(vector):  # type: ignore[no-untyped-def]  # must match the lambda
    return (lambda vector: _complement(vector)) if isinstance(vector, BitVector) else None


_define(operator.and_, "and_")
_define(operator.or_, "or_")
