"""The published runs of the paper, and whether another run can be compared with one."""

import html
import re
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from dendrowave.planning.config.loading import resolved
from dendrowave.planning.config.schema import Config
from dendrowave.support.installation import ROOT
from dendrowave.support.messages import counted
from dendrowave.verification.values import Comparison, compare

PUBLISHED = ROOT / "published"  # paper.zip and quick.zip each hold a run's numbers, as they lay
RUNS = ("paper", "quick")

_CONFIG = "config.yaml"
_MOST_NAMED = 6


class NotComparable(ValueError):
    pass


def compare_run(results: Path, published: Path = PUBLISHED) -> tuple[str, dict[str, Comparison]]:
    """Which of the published runs this is, and how each of that run's files compares."""
    config = _finished_config(results)
    keys = {run: _other_keys(config, published / f"{run}.zip") for run in RUNS}
    run = min(RUNS, key=lambda name: len(keys[name]))
    if keys[run]:
        problem = f"its config differs from the published {run} run in {_few(keys[run])}"
        raise NotComparable(problem + "; run the paper there again" * ("paper" in keys[run]))
    with (
        zipfile.ZipFile(published / f"{run}.zip") as archive,
        tempfile.TemporaryDirectory() as copy,
    ):
        names = [name for name in archive.namelist() if name != _CONFIG]
        missing = [name for name in names if not (results / name).is_file()]
        if missing := [*dict.fromkeys(missing + _figures_lacking(results))]:
            raise NotComparable(f"the run is unfinished, for it lacks {_few(missing)}")
        archive.extractall(copy)
        return run, {name: compare(results / name, Path(copy, name)) for name in names}


def _finished_config(results: Path) -> str:
    """The page is made last, and quotes the config. So it shows which run has finished."""
    config, page = results / _CONFIG, results / "index.html"
    if not (config.is_file() and page.is_file()):
        hint = "; give the folder above" * (results.parent / "index.html").is_file()
        raise NotComparable(f"there is no finished run in {results}{hint}")
    text = config.read_text(encoding="utf-8")
    if text not in html.unescape(page.read_text(encoding="utf-8")):
        raise NotComparable(f"the run is unfinished, for {page} is not that of {config}")
    return text


def _figures_lacking(results: Path) -> list[str]:
    """Pictures are not compared, but the page must have them."""
    page = (results / "index.html").read_text(encoding="utf-8")
    shown = re.findall(r'href="(figures/[^"]+|claims\.html)"', page)
    files = {name: results / name for name in shown}
    return [name for name, file in files.items() if not (file.is_file() and file.stat().st_size)]


def _other_keys(config: str, archive: Path) -> list[str]:
    published = _settings(zipfile.Path(archive, _CONFIG).read_text(encoding="utf-8"))
    given = _settings(config)
    # Neither the user's own experiments nor the look of the figures move a published number.
    own = {
        name: one for name, one in given["experiments"].items() if name in published["experiments"]
    }
    ours = dict(_flat(given | {"experiments": own}))
    theirs = dict(_flat(published))
    harmless = ("fits.", "figures.style.", "figures.cell.")
    keys = (key for key in ours | theirs if not key.startswith(harmless))
    return sorted(
        (key for key in keys if ours.get(key) != theirs.get(key)), key=lambda key: ("." in key, key)
    )


def _settings(text: str) -> dict[str, Any]:
    try:
        return resolved(Config.model_validate(yaml.safe_load(text)))
    except (ValueError, yaml.YAMLError):
        raise NotComparable(f"its {_CONFIG} is no config that this release reads") from None


def _flat(settings: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{start}{key}.")
        else:
            yield start + key, value


def _few(names: list[str]) -> str:
    rest = len(names[_MOST_NAMED:])
    return ", ".join(names[:_MOST_NAMED]) + (f" and {counted(rest, 'other')}" if rest else "")
