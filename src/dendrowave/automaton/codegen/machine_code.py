"""Compile a function that is written with the parts of vectors.py, for one variant."""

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

Body = Callable[..., None]  # takes the variant, which is a tuple of numbers, and three values

_Callable = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 3)


def code_address(body: Body, variant: tuple[int, ...]) -> int:
    return _kept(body, variant)()


def machine_code(body: Body, variant: tuple[int, ...]) -> Callable[[int, int, int], None]:
    return _Callable(code_address(body, variant))


@cache
def _kept(body: Body, variant: tuple[int, ...]) -> Callable[[], int]:
    """numba only keeps the code, in memory and in its cache, and tells its address."""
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
