"""Machine code for bit vectors, written as Python.

A function written with these parts runs once, as it is compiled. Each operation on a `Value` then
emits an LLVM instruction, while Python's own `if` and `for` choose and repeat what is emitted.
`when`, `while_` and `each` emit the branches and loops of the machine code. That takes a tenth of
the time in which numba compiles the same. LLVM splits a vector to fit the CPU's registers.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numpy.typing import NDArray

from dendrowave.automaton.codegen.intrinsics import repeated

Record = TypeVar("Record", bound=tuple[Any, ...])

_NUMBER = ir.IntType(64)
_builder: ContextVar[Any] = ContextVar("builder")


def _operator(instruction: str, *options: str) -> Callable[["Value", "Value | int"], "Value"]:
    def emit(left: "Value", right: "Value | int") -> "Value":
        operands = left.llvm, _llvm(right, left.llvm.type)
        return Value(getattr(_builder.get(), instruction)(*options, *operands))

    return emit


class Value:
    """A value that exists only when the generated code runs.

    It is an integer, an address, a truth value or a vector of 64-bit words.
    """

    def __init__(self, llvm: Any) -> None:
        self.llvm = llvm

    __add__, __sub__, __mul__ = _operator("add"), _operator("sub"), _operator("mul")
    __floordiv__, __mod__, __rshift__ = _operator("udiv"), _operator("urem"), _operator("lshr")
    __and__, __or__, __xor__ = _operator("and_"), _operator("or_"), _operator("xor")
    __lt__, __gt__ = _operator("icmp_signed", "<"), _operator("icmp_signed", ">")
    __lshift__, equals = _operator("shl"), _operator("icmp_signed", "==")

    def __invert__(self) -> "Value":
        return Value(_builder.get().not_(self.llvm))

    def __bool__(self) -> bool:
        raise TypeError("a value is unknown until the code runs: use `when`")

    def sign(self) -> "Value":
        """Each word's highest bit, repeated over the word."""
        return _operator("ashr")(self, 63)

    def any(self) -> "Value":
        """Whether a vector has a bit set."""
        bits = ir.IntType(64 * self.llvm.type.count)
        return ~Value(_builder.get().bitcast(self.llvm, bits)).equals(0)


class Nearby(Value):
    """An integer plus a constant.

    The two are stored separately, so that the constant can become the fixed offset of a memory
    address, which costs no instruction.
    """

    def __init__(self, base: Value, constant: int = 0) -> None:
        self.base, self.constant = base, constant

    @property
    def llvm(self) -> Any:
        return (self.base + self.constant).llvm

    def __add__(self, other: Value | int) -> Value:
        if isinstance(other, int):
            return Nearby(self.base, self.constant + other)
        return Nearby(self.base + other, self.constant)

    def __sub__(self, other: Value | int) -> Value:
        return Nearby(self.base - other, self.constant)

    def __mul__(self, other: Value | int) -> Value:
        if isinstance(other, int):
            return Nearby(self.base * other, self.constant * other)
        return Value(self.llvm) * other


class Variable:
    """A variable of the generated code, for a value that a branch or a loop changes."""

    def __init__(self, first: Value | int) -> None:
        self._address = cgutils.alloca_once_value(_builder.get(), _llvm(first))

    @property
    def value(self) -> Value:
        return Value(_builder.get().load(self._address))

    @value.setter
    def value(self, new: Value | int) -> None:
        _builder.get().store(_llvm(new), self._address)


def zeros(words: int) -> Value:
    return Value(ir.VectorType(_NUMBER, words)(None))


def broadcast(word: Value, vector: Value) -> Value:
    """Repeat a word over a vector as wide as `vector`."""
    return Value(repeated(_builder.get(), word.llvm, vector.llvm.type))


def high_product(left: Value, right: Value) -> Value:
    """The upper word of the product of two words."""
    builder, wide = _builder.get(), ir.IntType(128)
    product = builder.mul(*(builder.zext(word.llvm, wide) for word in (left, right)))
    return Value(builder.trunc(builder.lshr(product, wide(64)), _NUMBER))


def choose(condition: Value, if_true: Value | int, if_false: Value | int) -> Value:
    return Value(_builder.get().select(condition.llvm, _llvm(if_true), _llvm(if_false)))


def item(array: Value, index: Value | int, dtype: type[np.integer] = np.int64) -> Value:
    """Read an element of an array as an unsigned integer.

    Neither this nor `load` and `store` check the array's bounds.
    """
    kind, builder = ir.IntType(np.iinfo(dtype).bits), _builder.get()
    return Value(builder.zext(builder.load(_address(array, index, kind)), _NUMBER))


def load(array: Value, offset: Value | int, vector: Value) -> Value:
    """Read a vector as wide as `vector` from an array of words."""
    return Value(_builder.get().load(_vector_address(array, offset, vector), align=8))


def store(array: Value, offset: Value | int, vector: Value) -> None:
    _builder.get().store(vector.llvm, _vector_address(array, offset, vector), align=8)


def prefetch(array: Value, offset: Value) -> None:
    """Ask the CPU to load this word into its cache. It is safe even outside the array."""
    builder, address, option = _builder.get(), _address(array, offset, _NUMBER), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [address.type, option, option, option])
    hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    for_reading, into_second_level, of_data = option(0), option(2), option(1)
    builder.call(hint, [address, for_reading, into_second_level, of_data])


@contextmanager
def when(condition: Value) -> Iterator[None]:
    with _builder.get().if_then(condition.llvm):
        yield


@contextmanager
def while_(condition: Callable[[], Value]) -> Iterator[None]:
    builder = _builder.get()
    test, body, done = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    builder.cbranch(condition().llvm, body, done)
    builder.position_at_end(body)
    yield
    builder.branch(test)
    builder.position_at_end(done)


def each(start: Value | int, stop: Value) -> Iterator[Value]:
    """Generate a counting loop. Use it as `for index in each(start, stop)`."""
    index = Variable(start)
    with while_(lambda: index.value < stop):
        yield index.value
        index.value += 1


def emit_function(module: Any, body: Callable[[Value, Value, Value], None]) -> Any:
    """Add a function of three integers to an LLVM module. `body` generates its code."""
    kind = ir.FunctionType(ir.VoidType(), [_NUMBER] * 3)
    function = ir.Function(module, kind, module.get_unique_name("emitted"))
    function.linkage = "internal"
    token = _builder.set(ir.IRBuilder(function.append_basic_block()))
    try:
        body(*map(Value, function.args))
        _builder.get().ret_void()
    finally:
        _builder.reset(token)
    return function


def packed(record: tuple[Any, ...]) -> NDArray[np.int64]:
    """Flatten nested named tuples of integers and contiguous arrays, to pass them to a kernel.

    An array is represented by its address. So the caller must keep a reference to `record` for as
    long as the kernel runs.
    """

    def numbers(field: Any) -> list[int]:
        if isinstance(field, tuple):
            return [number for part in field for number in numbers(part)]
        return [field.ctypes.data if isinstance(field, np.ndarray) else field]

    return np.array(numbers(record), dtype=np.int64)


def unpacked(kind: type[Record], address: Value) -> Record:
    """Undo `packed` in the generated code: each integer and array becomes a `Value`."""
    values = (item(address, index) for index in count())

    def field(kind: Any) -> Any:
        is_record = hasattr(kind, "_fields")
        return kind(*map(field, kind.__annotations__.values())) if is_record else next(values)

    return field(kind)


def _llvm(value: Value | int, kind: Any = _NUMBER) -> Any:
    return value.llvm if isinstance(value, Value) else kind(value)


def _address(array: Value, index: Value | int, kind: Any) -> Any:
    builder = _builder.get()
    if isinstance(index, Nearby):
        return builder.gep(_address(array, index.base, kind), [_llvm(index.constant)])
    return builder.gep(builder.inttoptr(array.llvm, kind.as_pointer()), [_llvm(index)])


def _vector_address(array: Value, offset: Value | int, vector: Value) -> Any:
    return _builder.get().bitcast(_address(array, offset, _NUMBER), vector.llvm.type.as_pointer())
