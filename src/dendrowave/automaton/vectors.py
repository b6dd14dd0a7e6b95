"""Bit vectors of several 64-bit words for numba, with `&`, `|` and `~`.

They are LLVM vectors, which LLVM splits to fit whatever registers the CPU has.
"""

import operator
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from dendrowave.support.jit import Function

Vector = Any


def borrowing(dispatcher: Function) -> Function:
    """Count no references in a compiled function, which then cannot allocate or return arrays.

    Each view of an array would otherwise cost two atomic operations.
    """
    cast(Any, dispatcher).targetoptions["_nrt"] = False
    return dispatcher


class BitVector(types.Type):
    def __init__(self, words: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(64), words)
        super().__init__(name=f"BitVector({words})")


@register_model(BitVector)
class _BitVectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: BitVector) -> None:
        super().__init__(manager, vector, vector.llvm)


def address_of(context: Any, builder: Any, kind: Any, array: Any, offset: Any, llvm: Any) -> Any:
    """Point at an element of a contiguous array, as the start of a value of the type `llvm`."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), llvm.as_pointer())


@intrinsic
def load(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Read a vector as wide as `vector` from a contiguous uint64 array, without bounds checks."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = address_of(context, builder, array, arguments[0], arguments[1], vector.llvm)
        return builder.load(address, align=8)

    return vector(array, types.intp, vector), generate


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = address_of(context, builder, array, arguments[0], arguments[1], vector.llvm)
        builder.store(arguments[2], address, align=8)

    return types.void(array, types.intp, vector), generate


@intrinsic(prefer_literal=True)
def zeros(_: Any, words: Any) -> Any:
    vector = BitVector(words.literal_value)
    return vector(words), lambda context, builder, signature, arguments: vector.llvm(None)


@intrinsic
def spread(_: Any, word: Any, vector: Any) -> Any:
    """Repeat a word over a vector as wide as `vector`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return repeated(builder, arguments[0], vector.llvm)

    return vector(types.uint64, vector), generate


def repeated(builder: Any, number: Any, kind: Any) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(kind(None), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, kind.count)(None))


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
        address = address_of(context, builder, array, arguments[0], arguments[1], ir.IntType(64))
        option = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, option, option, option])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, into_second_level, of_data = option(0), option(2), option(1)
        builder.call(hint, [address, for_reading, into_second_level, of_data])

    return types.void(array, types.intp), generate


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
