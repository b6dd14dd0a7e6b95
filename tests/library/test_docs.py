"""The examples in the README and docs run, and their links lead somewhere."""

import re
import shlex
import shutil

import pytest
import yaml
from runs import write_workbook
from support import DATA, ROOT

from dendrowave.commands.cli import _parser, main
from dendrowave.planning.config.loading import load_config
from dendrowave.planning.plan import Plan

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize(
        "page", pages, ids=[str(page.relative_to(ROOT)) for page in pages]
    )


@pytest.fixture(autouse=True)
def folder_with_a_users_files(tmp_path, monkeypatch):
    for name in ("cell.swc", "responses.csv"):
        shutil.copy(DATA / name, tmp_path)
    (tmp_path / "results/experiments/paper_sizes").mkdir(parents=True)
    shutil.copy(DATA / "format_1/simulation.nc", tmp_path / "results/experiments/paper_sizes")
    for group in ("mitral", "tufted"):
        (tmp_path / "cells" / group).mkdir(parents=True)
        shutil.copy(DATA / "cell.swc", tmp_path / "cells" / group)
    write_workbook(tmp_path / "lab.xlsx", cell="A")
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pages_with("python")
def test_python_examples_print_what_they_say(page, capsys):
    code = "\n".join(blocks(page, "python"))
    exec(code, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
    assert promised
    assert capsys.readouterr().out.splitlines() == promised


@pages_with("yaml")
def test_config_examples_plan_jobs(page):
    for block in blocks(page, "yaml"):
        assert (
            len(Plan(load_config(ROOT / "config/config.yaml", yaml.safe_load(block))).targets) > 5
        )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pages_with("sh")
def test_commands_exist_and_fits_run(page):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif program == "dendrowave" and arguments[0] not in ("reproduce", "prune"):
            assert main(arguments) == 0
        elif program == "dendrowave":
            assert _parser().parse_known_args(arguments)[0].command == arguments[0]
        for path in re.findall(r"\b(?:config|workflow)/[\w/.]+", line):
            assert (ROOT / path).exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
