"""The published runs of the paper, and whether another run can be compared with one."""

import html
import re
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from dendrowave.planning.config.loading import resolved
from dendrowave.planning.config.schema import Config
from dendrowave.support.installation import ROOT
from dendrowave.support.messages import counted
from dendrowave.verification.values import Comparison, compare

# Its paper.zip and quick.zip each hold the datasets and tables of a run, under their usual paths.
PUBLISHED = ROOT / "published"
RUNS = ("paper", "quick")

_CONFIG = "config.yaml"
_MAX_NAMES_LISTED = 6


class NotComparable(ValueError):
    """The run is unfinished, or has other settings than either published run."""


class RunComparison(NamedTuple):
    run: str  # which of `RUNS` it is
    files: dict[str, Comparison]
    lacking_files: list[str]  # published files that the run's release did not make yet


def compare_run(results: Path, published: Path = PUBLISHED) -> RunComparison:
    """Find the published run with the same config, and compare each of its files."""
    config, page = _finished_config_and_page(results)
    settings = _settings(config)
    keys = {run: _differing_keys(settings, published / f"{run}.zip") for run in RUNS}
    run = min(RUNS, key=lambda name: len(keys[name]))
    if keys[run]:
        problem = f"its config differs from the published {run} run in {short_list(keys[run])}"
        raise NotComparable(problem + "; run the paper there again" * ("paper" in keys[run]))
    with (
        zipfile.ZipFile(published / f"{run}.zip") as archive,
        tempfile.TemporaryDirectory() as copy,
    ):
        names = [name for name in archive.namelist() if name != _CONFIG]
        absent = [name for name in names if not (results / name).is_file()]
        # A run should have the files of its experiments, and those that its page links to. Any
        # other published file was added by a later release.
        lost = [name for name in absent if name.startswith("experiments/") or f'"{name}"' in page]
        if lost := list(dict.fromkeys(lost + _lost_figures(results, page))):
            raise NotComparable(f"the run is unfinished, for it lacks {short_list(lost)}")
        archive.extractall(copy)
        present = [name for name in names if name not in absent]
        files = {name: compare(results / name, Path(copy, name)) for name in present}
        return RunComparison(run, files, absent)


def short_list(names: list[str]) -> str:
    """Join the first few names, and count the rest."""
    rest = len(names[_MAX_NAMES_LISTED:])
    return ", ".join(names[:_MAX_NAMES_LISTED]) + (f" and {counted(rest, 'other')}" if rest else "")


def _finished_config_and_page(results: Path) -> tuple[str, str]:
    """Read config.yaml and index.html, and check that the run of that config has finished.

    The page is made last and quotes the config, so an unfinished run leaves a page of another one.
    """
    config, page = results / _CONFIG, results / "index.html"
    if not (config.is_file() and page.is_file()):
        hint = "; give the folder above" * (results.parent / "index.html").is_file()
        raise NotComparable(f"there is no finished run in {results}{hint}")
    config_text, page_text = (file.read_text(encoding="utf-8") for file in (config, page))
    if config_text not in html.unescape(page_text):
        raise NotComparable(f"the run is unfinished, for {page} is not that of {config}")
    return config_text, page_text


def _lost_figures(results: Path, page: str) -> list[str]:
    """The figures that the page links to but that are missing or empty. None is compared."""
    linked = re.findall(r'href="(figures/[^"]+|claims\.html)"', page)
    files = {name: results / name for name in linked}
    return [name for name, file in files.items() if not (file.is_file() and file.stat().st_size)]


def _differing_keys(settings: dict[str, Any], archive: Path) -> list[str]:
    """The config keys that differ from the published run's and could change one of its numbers."""
    published = _settings(zipfile.Path(archive, _CONFIG).read_text(encoding="utf-8"))
    # The user's own experiments and fits cannot, and neither can the look of the figures.
    papers_experiments = {
        name: experiment
        for name, experiment in settings["experiments"].items()
        if name in published["experiments"]
    }
    harmless = ("fits.", "figures.style.", "figures.cell.")
    ours = dict(_flattened(settings | {"experiments": papers_experiments}))
    theirs = dict(_flattened(published))
    keys = (key for key in ours | theirs if not key.startswith(harmless))
    differing = (key for key in keys if ours.get(key) != theirs.get(key))
    return sorted(differing, key=lambda key: ("." in key, key))  # top-level keys first


def _settings(text: str) -> dict[str, Any]:
    """Parse a saved config, and fill in the defaults of any keys that are newer than it."""
    try:
        return resolved(Config.model_validate(yaml.safe_load(text)))
    except (ValueError, yaml.YAMLError):
        raise NotComparable(f"its {_CONFIG} is no config that this release reads") from None


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values of a nested mapping, under dotted keys such as "figures.style.dpi"."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
