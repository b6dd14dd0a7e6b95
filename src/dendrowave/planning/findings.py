"""Prepare the folder in which the findings run: one config, its cells, and the paper's results.

The findings have a working folder of their own, so they change nothing in a run of the paper.
"""

import shutil
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import yaml

from dendrowave.paper.design import PREFIX
from dendrowave.planning import paths
from dendrowave.planning.config.loading import ConfigError, check_file, load_config, resolved
from dendrowave.support.files import checksum, replacing
from dendrowave.support.installation import ROOT

FOLDER = "findings"
DEFAULT_STUDIES = ROOT / "config/findings.yaml"
LEFT_OUT = "results/left_out.txt"  # the experiments and fits that lacked a file, one a line

Settings = dict[str, Any]

_RUN_KEYS = ("steps", "burn_in", "realizations")  # a study's own values go into its experiments
_SECTIONS = ("experiments", "fits")


def merged_studies(listing: Path) -> Settings:
    """One config with the experiments and fits of every study that the listing names."""
    studies = _read(listing).get("studies")
    if not (isinstance(studies, list) and all(isinstance(name, str) for name in studies)):
        raise ConfigError(f"{listing}, studies", "expected a list of config files")
    config: Settings = {"paper": False, "experiments": {}, "fits": {}}
    for file in (listing.parent / name for name in studies):
        study = _read(file)
        load_config(paths.DEFAULT_CONFIG, study)  # raises if it is invalid
        for key in study.keys() - {"paper", *_RUN_KEYS, *_SECTIONS}:
            raise ConfigError(f"{file}, {key}", "a study of the findings cannot set this key")
        shared = {key: study[key] for key in _RUN_KEYS if key in study}
        for section in _SECTIONS:
            for name, settings in study.get(section, {}).items():
                if name in config[section]:
                    raise ConfigError(f"{file}, {section}.{name}", "another study has this name")
                config[section][name] = shared | settings if section == "experiments" else settings
    return config


def _read(file: Path) -> Settings:
    check_file(file)
    return dict(yaml.safe_load(file.read_bytes()))


def downloads_in(settings: Any) -> dict[str, str]:
    """The URL of each file to download that any part of a config names, by its checksum."""
    if isinstance(settings, dict) and "url" in settings:
        return {settings["sha256"].lower(): settings["url"]}
    parts = settings.values() if isinstance(settings, dict) else settings
    if not isinstance(settings, dict | list):
        return {}
    return {sha256: url for part in parts for sha256, url in downloads_in(part).items()}


def gather_files(config: Settings, folder: Path, local: Path | None, may_fetch: bool) -> set[str]:
    """Put each file that the config names where the workflow looks. Return the checksums missing.

    A file is found below `local` by its checksum, whatever its name, or else is downloaded.
    """
    from dendrowave.readers.fetching import fetch  # late, since `verify` has no use for requests

    if local and not local.is_dir():
        raise FileNotFoundError(f"there is no folder {local}")
    files = (file for file in local.rglob("*") if file.is_file()) if local else ()
    by_checksum, missing = {checksum(file): file for file in files}, set()
    for sha256, url in downloads_in(config).items():
        target = folder / paths.INPUT.format(sha256=sha256)
        if target.is_file() and checksum(target) == sha256:
            continue
        if sha256 in by_checksum:
            with replacing(target) as scratch:
                shutil.copyfile(by_checksum[sha256], scratch)
        elif not may_fetch:
            missing.add(sha256)
        else:
            try:
                fetch(url, sha256, str(target))
            except (RuntimeError, ValueError) as error:
                warnings.warn(f"{error}. No further download is tried", stacklevel=2)
                missing.add(sha256)
                may_fetch = False  # without a network, each one would take 20 s to fail
    return missing


def drop_what_lacks_files(config: Settings, missing: set[str]) -> Iterator[str]:
    """Remove from the config what needs a missing file, and yield the name of each part changed.

    An experiment loses all of its cells if one is missing, since part of a cohort would give other
    means. It keeps its Cayley trees.
    """
    for section in _SECTIONS:
        for name, settings in list(config[section].items()):
            if missing.isdisjoint(downloads_in(settings)):
                continue
            trees = settings.get("trees")
            kept = [tree for tree in trees if not downloads_in(tree)] if type(trees) is list else []
            if kept and not downloads_in(settings | {"trees": kept}):
                config[section][name] = settings | {"trees": kept}
            else:
                del config[section][name]
            yield name


def is_from_the_paper(file: str) -> bool:
    """Whether a file below results/ is one that `make paper` makes."""
    return file.startswith(("checks/", f"experiments/{PREFIX}"))


def copy_paper_results(files: Iterable[str], results: Path, archive: Path, target: Path) -> Path:
    """Copy files from a full run of the paper, or else from its archive. Return the one used."""
    files = list(files)
    is_local = _is_the_full_paper(results) and all((results / file).is_file() for file in files)
    source: Any = results if is_local else zipfile.Path(archive)
    for file in files:
        if not (source / file).is_file():
            continue
        content, copy = (source / file).read_bytes(), target / file
        if not copy.is_file() or copy.read_bytes() != content:
            with replacing(copy) as scratch:
                scratch.write_bytes(content)
    return results if is_local else archive


def _is_the_full_paper(results: Path) -> bool:
    """Whether the last run in this folder had the paper's default settings, and has finished."""
    config, page = results / "config.yaml", results / "index.html"
    if not (config.is_file() and page.is_file()) or page.stat().st_mtime < config.stat().st_mtime:
        return False
    saved, usual = (
        yaml.safe_load(config.read_bytes()),
        resolved(load_config(paths.DEFAULT_CONFIG, {})),
    )
    return all(saved.get(key) == usual[key] for key in ("paper", "seed", *_RUN_KEYS)) and all(
        saved["experiments"].get(name) == settings
        for name, settings in usual["experiments"].items()
    )
