"""Compile a kernel that is written with vectors.py. Each variant is compiled apart."""

import ctypes
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from dendrowave.automaton.codegen.vectors import emit_function
from dendrowave.compiler.jit import compiled

# A kernel takes its variant, a tuple of integers that are fixed at compile time, and three Values.
Body = Callable[..., None]

_Callable = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 3)


def code_address(body: Body, variant: tuple[int, ...]) -> int:
    return _address_getter(body, variant)()


def machine_code(body: Body, variant: tuple[int, ...]) -> Callable[[int, int, int], None]:
    return _Callable(code_address(body, variant))


@cache
def _address_getter(body: Body, variant: tuple[int, ...]) -> Callable[[], int]:
    """A numba function that returns the address of the kernel's machine code.

    Wrapping the kernel in it lets numba hold the code in memory and cache it on disk.
    """
    name = "-".join([body.__module__, body.__name__, *(str(int(field)) for field in variant)])

    def address() -> int:
        return _emit(name)

    return compiled(address)


@intrinsic(prefer_literal=True)
def _emit(_: Any, name: Any) -> Any:
    module, function, *variant = name.literal_value.split("-")
    body = partial(getattr(import_module(module), function), tuple(map(int, variant)))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(emit_function(builder.module, body), ir.IntType(64))

    return types.int64(name), generate
