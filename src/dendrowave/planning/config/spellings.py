"""Detect unquoted values that YAML 1.1 misreads, such as 5:10 (read as 310) and no (as false)."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

import yaml
from pydantic import BaseModel

from dendrowave.planning.config.schema import Config

_NUMBER = r"\s*(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*"
_RANGE = re.compile(rf"{_NUMBER}(?::{_NUMBER}:|:|\.{{2,3}}|-|\N{{EN DASH}}|to){_NUMBER}")
_OCTAL = re.compile(r"[-+]?0[0-7_]+")


def misreading(node: yaml.ScalarNode, key: str | None) -> str | None:
    """Say how YAML misreads a node and what to write instead, or return None if it is read rightly.

    `key` is the key whose value the node is. It is None if the node is itself a key.
    """
    typed, kind = node.value, node.tag.rpartition(":")[2]
    if kind == "str" and key is None and not node.style and re.match(r"\w+:\S", typed):
        return f"{typed} is read as one word; write {typed.replace(':', ': ', 1)}"
    if kind == "timestamp":
        return f'YAML reads {typed} as a date; write "{typed}" in quotes'
    if kind not in ("int", "float", "bool", "null") or (kind == "null" and key is not None):
        return None
    value = yaml.SafeLoader("").construct_object(node)
    reading = f"YAML reads {typed} as {str(value).lower() if kind != 'null' else 'nothing'}"
    if key is None or key in _text_keys():
        is_no_group = key == "group" and typed.lower() == "false"
        if (kind in ("bool", "null") or str(value) != typed) and not is_no_group:
            return f'{reading}; write "{typed}" in quotes'
    elif ":" in typed:
        return f"{reading}, in base 60; {range_advice(typed) or 'write a plain number'}"
    elif _OCTAL.fullmatch(typed) and (decimal := int(typed.replace("_", ""))) != value:
        return f"{reading}, in base 8; write {decimal}"
    return None


def range_advice(typed: str) -> str | None:
    """If the text looks like a range, such as 5:10, 5..10 or 0:0.1:1, say how to write it."""
    if not (parts := _RANGE.fullmatch(typed)):
        return None
    start, step, end = parts.groups()
    if step and float(step) > float(end):  # start:stop:step as in Python, not start:step:stop
        step, end = end, step
    step = step or ("1" if float(end) - float(start) > 1 else "0.1")
    return f"for a range, write {{from: {start}, to: {end}, step: {step}}}"


@cache
def _text_keys() -> set[str]:
    """The keys whose value is text, such as a name, a column or a file."""
    keys, sections = set(), [Config]
    for section in sections:
        for name, field in section.model_fields.items():
            for leaf in _leaf_types(field.annotation):
                is_section = isinstance(leaf, type) and issubclass(leaf, BaseModel)
                if leaf is str or (is_section and "path" in leaf.model_fields):
                    keys.add(field.alias or name)
                if is_section and leaf not in sections:
                    sections.append(leaf)
    return keys


def _leaf_types(annotation: Any) -> Iterator[Any]:
    """The plain types in an annotation: str and int for `str | list[int]`."""
    if not get_args(annotation):
        yield annotation
    for argument in get_args(annotation):
        yield from _leaf_types(argument)
