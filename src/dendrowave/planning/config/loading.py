"""Merge a user's config over the default one, and report the first mistake by its key's path."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from dendrowave.model.settings import MODEL
from dendrowave.planning.config.schema import Config, Experiment, all_keys
from dendrowave.planning.config.spellings import misreading, range_advice
from dendrowave.readers.text import read_text
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_CONFIG_BYTES, MAX_CONFIG_VALUES

# If a user's config gives the key on the left, the default config's keys on the right are dropped.
_EXCLUDES = {
    "step": ["per_decade"],
    "per_decade": ["step"],
    "path": ["url", "sha256"],
    "url": ["path"],
}


class ConfigError(ValueError):
    def __init__(self, key: str, problem: object) -> None:
        super().__init__(f"Config error at {key}: {problem}")


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Turn a ValueError or OSError inside the block into a ConfigError that names `key`."""
    try:
        yield
    except ConfigError:
        raise
    except (ValueError, OSError) as error:
        raise ConfigError(key, error) from None


def load_config(
    default: PathLike, overrides: Mapping[str, Any], override_files: Iterable[PathLike] = ()
) -> Config:
    """Merge `overrides` over the `default` file, and validate the result.

    `overrides` is what Snakemake read from `--config` and from `override_files`. Those files are
    read again only to check their spelling.
    """
    for path in override_files:
        check_file(path)
    try:
        return Config.model_validate(merged(_read_yaml(default), overrides))
    except ValidationError as error:
        raise _first_mistake(error) from None


def resolved(config: Config) -> dict[str, Any]:
    """The config as plain data, with all defaults and ranges filled in.

    A null that the user gave is kept, since it may override a value of the default config.
    """
    values = merged(config.model_dump(exclude_unset=True), config.model_dump(exclude_none=True))
    # Sort the keys, so that reordering them in the config reruns nothing.
    return dict(json.loads(json.dumps(values, sort_keys=True)))


def check_file(path: PathLike) -> None:
    """Check a config file for mistakes that Snakemake would accept, or report without a line.

    Examples are a repeated key, and 5:10, which YAML reads as 310.
    """
    _read_yaml(path)
    try:
        Path(path).read_text(encoding="utf-8")
    except UnicodeDecodeError:
        raise ConfigError(str(path), "Snakemake reads only UTF-8; save the file as that") from None


def merged(base: Any, override: Any) -> Any:
    """Merge mappings key by key. Any other value in `override` replaces that in `base`."""
    if isinstance(base, list) and isinstance(override, Mapping):
        # An override such as {from: 1e-3} changes the first range in a list, and replaces the list.
        base = next((item for item in base if isinstance(item, Mapping) and "from" in item), None)
    if not (isinstance(base, Mapping) and isinstance(override, Mapping)):
        return override
    dropped = {other for key in override for other in _EXCLUDES.get(key, [])}
    kept = {key: value for key, value in base.items() if key not in dropped}
    return kept | {key: merged(base.get(key), value) for key, value in override.items()}


def _read_yaml(path: PathLike) -> dict[str, Any]:
    with blaming(str(path)):
        text = read_text(path, MAX_CONFIG_BYTES)
    try:
        _check_nodes(path, yaml.compose(text, yaml.SafeLoader))
        content = yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        problem = f"not valid YAML: {error.problem}"
        # Text pasted from a web page often has non-breaking or zero-width spaces.
        if odd_space := re.search("[\xa0\u200b\u202f\u3000]", text):
            at = text.count("\n", 0, odd_space.start()) + 1
            problem += f"; retype the spaces of line {at}, one of which is not a plain space"
        raise ConfigError(f"{path}, line {line}", problem) from None
    except ConfigError:
        raise
    except (yaml.YAMLError, RecursionError, ValueError, KeyError) as error:
        raise ConfigError(str(path), f"not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise ConfigError(str(path), "expected keys with values, such as `seed: 0`")
    return content


def _check_nodes(path: PathLike, document: yaml.Node | None) -> None:
    """Refuse repeated keys, and words that YAML would misread."""
    pending: list[tuple[str, str, Any]] = [("", "", document)]  # dotted path, last key, node
    for where, owner, node in pending:
        # A YAML alias can contain itself, and the walk would then never end.
        if len(pending) > MAX_CONFIG_VALUES or where.count(".") > 20:
            raise ConfigError(str(path), f"over {MAX_CONFIG_VALUES:,} values, or nested too deeply")
        _check_spelling(path, where[:-1], node, owner)
        if isinstance(node, yaml.SequenceNode):
            pending += [(f"{where}{index}.", owner, item) for index, item in enumerate(node.value)]
        elif isinstance(node, yaml.MappingNode):
            lines: dict[str, int] = {}
            for key, value in node.value:
                name, line = str(key.value), key.start_mark.line + 1
                if name in lines:
                    problem = f"the key is repeated, on lines {lines[name]} and {line} of {path}"
                    raise ConfigError(where + name, problem)
                lines[name] = line
                pending.append((f"{where}{name}.", name, value))
                _check_spelling(path, where + name, key, None)


def _check_spelling(path: PathLike, where: str, node: yaml.Node, owner: str | None) -> None:
    if where and isinstance(node, yaml.ScalarNode) and (problem := misreading(node, owner)):
        raise ConfigError(where, f"{problem} (line {node.start_mark.line + 1} of {path})")


def _first_mistake(error: ValidationError) -> ConfigError:
    """Choose one of pydantic's errors, and word it for the user."""
    # A misspelt key gives two errors, "unknown" and "missing". The first is more helpful.
    mistake = min(error.errors(), key=lambda entry: entry["type"] != "extra_forbidden")
    path = [str(part)[:80] for part in mistake["loc"] if part != "[key]"]
    problem = mistake["msg"].removeprefix("Value error, ")
    if mistake["type"] == "extra_forbidden":
        similar = difflib.get_close_matches(path[-1], all_keys() - {path[-1]})
        similar.sort(key=lambda key: sorted(key) != sorted(path[-1]))  # swapped letters come first
        problem = "unknown key" + (f"; did you mean {similar[0]}?" if similar else " here")
        is_in_section = path[0] == "experiments" and path[2:-1] and path[2] not in MODEL
        if is_in_section and path[-1] in Experiment.model_fields:
            problem = f"unknown key here; it belongs directly under {'.'.join(path[:2])}"
    elif mistake["type"] == "missing":
        problem = "this key is required"
    elif mistake["type"] in ("model_type", "dict_type"):
        problem = f"expected keys with values, not {str(mistake['input'])[:40]!r}"
    elif (typed := re.fullmatch("'(.*)' is not a number", problem)) and range_advice(typed[1]):
        problem += f"; {range_advice(typed[1])}"
    elif mistake["type"] != "value_error":
        problem = f"{problem.replace('Input', 'it')}, not {str(mistake['input'])[:70]!r}"
    return ConfigError(".".join(path) or "the top level", problem)
