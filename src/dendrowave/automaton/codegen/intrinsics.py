"""LLVM instructions that numba does not offer as functions."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def address_of(context: Any, builder: Any, kind: Any, array: Any, offset: Any, llvm: Any) -> Any:
    """A pointer to the element `offset` of a contiguous array, cast to the LLVM type `llvm`."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), llvm.as_pointer())


def repeated(builder: Any, number: Any, kind: Any) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(kind(None), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, kind.count)(None))


@intrinsic
def rarely(_: Any, condition: Any) -> Any:
    """Return the condition unchanged, and tell LLVM that it is seldom true.

    LLVM then optimizes the code, and its use of registers, for the case that it is false.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit] * 2)
        )
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(condition), generate


@intrinsic
def call(_: Any, address: Any, first: Any, second: Any, third: Any) -> Any:
    """Call the machine code at `address`, with three integers as its arguments."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [ir.IntType(64)] * 3)
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return types.void(*[types.int64] * 4), generate
