"""Renew published/ and the pages made from it, after `make paper` and `make findings`.

`make publish` runs this.
"""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import yaml
from findings_page import PAGE, findings_page
from results_page import results_page

from dendrowave.planning.config.loading import load_config, resolved
from dendrowave.planning.findings import FOLDER, LEFT_OUT
from dendrowave.planning.paths import DEFAULT_CONFIG
from dendrowave.support.installation import ROOT
from dendrowave.verification.findings import FILES, PUBLISHED_FINDINGS
from dendrowave.verification.runs import PUBLISHED

_NUMBERS = ("config.yaml", "claims.csv", "checks/*.nc", "figures/*.csv")
_REPRODUCE = [sys.executable, "-m", "dendrowave", "reproduce"]


def require_the_paper(folder: Path) -> None:
    """Exit unless the folder holds a finished, up-to-date run of the default config."""
    config = folder / "results/config.yaml"
    if not config.is_file():
        sys.exit(f"Nothing is published: there is no {config}. Run `make paper` first.")
    saved, usual = yaml.safe_load(config.read_bytes()), resolved(load_config(DEFAULT_CONFIG, {}))
    if keys := [key for key in usual if saved.get(key) != usual[key]]:
        sys.exit(f"Nothing is published: the run differs from `make paper` in {', '.join(keys)}.")
    plan = subprocess.run([*_REPRODUCE, "--dry-run"], cwd=folder, capture_output=True, text=True)
    if "Nothing to be done" not in plan.stdout:
        sys.exit(
            "Nothing is published: the run is unfinished, altered or outdated. Run `make paper`."
        )


def require_the_findings(folder: Path) -> None:
    """Exit unless the folder holds a finished, up-to-date run of every study."""
    command = [sys.executable, "-m", "dendrowave", "findings", "--offline", "--dry-run"]
    plan = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if "Nothing to be done" not in plan.stdout:
        sys.exit(
            "Nothing is published: the findings are unfinished or outdated. Run `make findings`."
        )
    if left_out := (folder / FOLDER / LEFT_OUT).read_text(encoding="utf-8").split():
        sys.exit(f"Nothing is published: the findings lack the files of {', '.join(left_out)}.")


def publish_findings(folder: Path) -> None:
    PUBLISHED_FINDINGS.mkdir(exist_ok=True)
    for name in FILES:
        shutil.copyfile(folder / FOLDER / "results" / name, PUBLISHED_FINDINGS / name)
    PAGE.write_text(findings_page(), encoding="utf-8")
    print(f"Renewed {PUBLISHED_FINDINGS} and the tables of docs/findings.md")


def archive(results: Path, target: Path) -> None:
    """Zip a run's numbers without dates, so that git sees a change only if a number changes."""
    experiments = yaml.safe_load((results / "config.yaml").read_bytes())["experiments"]
    patterns = [*_NUMBERS, *(f"experiments/{name}/[!.]*" for name in experiments)]
    with zipfile.ZipFile(target, "w") as packed:
        for file in (file for pattern in patterns for file in sorted(results.glob(pattern))):
            entry = zipfile.ZipInfo(file.relative_to(results).as_posix())
            packed.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED, 9)


def publish_paper(folder: Path) -> None:
    results = folder / "results"
    with tempfile.TemporaryDirectory() as quick:
        subprocess.run([*_REPRODUCE, "--quick"], cwd=quick, check=True)
        shutil.rmtree(PUBLISHED / "figures", ignore_errors=True)
        (PUBLISHED / "figures").mkdir(parents=True)
        archive(Path(quick, "results"), PUBLISHED / "quick.zip")
    archive(results, PUBLISHED / "paper.zip")
    for file in (
        *results.glob("figures/*.png"),
        *results.glob("figures/*.csv"),
        results / "claims.csv",
    ):
        shutil.copyfile(file, PUBLISHED / file.relative_to(results))
    (ROOT / "docs/results.md").write_text(results_page(), encoding="utf-8")
    print(f"Renewed {PUBLISHED} and docs/results.md")


def publish(folder: Path) -> None:
    require_the_paper(folder)
    if (folder / FOLDER).is_dir():
        require_the_findings(folder)
        publish_findings(folder)
    else:
        print("The published findings stay as they are, since `make findings` has not run here.")
    publish_paper(folder)


if __name__ == "__main__":
    publish(Path(*sys.argv[1:]))
