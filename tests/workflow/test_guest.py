"""Reading our Snakefile changes nothing of its host, and our workarounds know when to stop."""

import sys

import pytest
import snakemake.script
from runs import run, small_config
from support import ROOT

from dendrowave.engine import workarounds

PARENT = """
import os, sys

def state():
    modules = [one for name, one in list(sys.modules.items()) if name.startswith("snakemake")]
    names = {{(one.__name__, key): value for one in modules for key, value in vars(one).items()}}
    code = {{key: id(value) for key, value in names.items() if callable(value)}}
    for key, value in names.items():
        if isinstance(value, type):
            code |= {{(key, name): id(member) for name, member in vars(value).items()}}
    settings = (one for name, one in vars(workflow).items() if name.endswith("_settings"))
    return code | {{
        "environment": dict(os.environ),
        "path": [folder for folder in sys.path if not folder.startswith({workflow!r})],
        "settings": repr(list(settings)),
        "config": repr(config),
        "resources": repr(workflow.global_resources),
        "variables": set(workflow.envvars),
        "local rules": {{name for name in workflow._localrules if not name.startswith("guest_")}},
        "target": workflow.default_target,
        "report": workflow.report_text,
        "hook": workflow._onstart,
        "constraints": dict(workflow.wildcard_constraints),
        **{{name: repr(getattr(rules.theirs.rule, name)) for name in ("resources", "conda_env")}},
    }}

rule theirs:
    output: touch("theirs.txt")

before = state()

module guest:
    snakefile: {snakefile!r}
    config: {config!r}

use rule * from guest as guest_*

after = state()
print("Changed:", [key for key in before if before[key] != after.get(key)])
"""


@pytest.mark.parametrize(
    ("snakefile", "arguments"),
    [("Snakefile", []), ("workflow/Snakefile", ["--executor", "slurm", "--jobs", "2"])],
)
def test_reading_it_as_a_module_leaves_the_parent_as_it_was(snakefile, arguments, tmp_path):
    names = {"snakefile": str(ROOT / snakefile), "workflow": str(ROOT), "config": small_config()}
    (tmp_path / "Snakefile").write_text(PARENT.format(**names))
    output = run([sys.executable, "-m", "snakemake", "--dry-run", *arguments], cwd=tmp_path)
    assert "Changed: []" in output
    assert "guest_" not in output


def test_without_the_package_the_snakefile_says_what_to_install(tmp_path):
    hidden = "import sys; sys.modules['dendrowave'] = None; from snakemake.cli import main; main()"
    lint = [sys.executable, "-c", hidden, "--lint", "--snakefile", ROOT / "workflow/Snakefile"]
    output = run(lint, succeeds=False, cwd=tmp_path)
    assert "run `pip install .`" in output and "Traceback" not in output


class Renamed:
    def run_script(self, fname, edit=False): ...


class Reshaped:
    def execute_script(self, fname, run_args): ...

    def _execute_cmd(self, command): ...


@pytest.fixture
def path_with_a_space(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/my projects/python")
    monkeypatch.setattr(workarounds, "_EXECUTOR", "a_module_that_is_gone:Executor")


@pytest.mark.parametrize("script", [Renamed, Reshaped])
def test_workarounds_leave_a_changed_snakemake_alone(script, monkeypatch, path_with_a_space):
    monkeypatch.setattr(snakemake.script, "PythonScript", script)
    before = dict(vars(script))
    workarounds.quote_python.__wrapped__()
    workarounds.fork_small_jobs()
    assert vars(script) == before


def test_a_script_with_other_attributes_is_run_by_snakemake(monkeypatch):
    class Script:
        def execute_script(self, fname, edit=False):
            self.ran = fname

    monkeypatch.setattr(snakemake.script, "PythonScript", Script)
    workarounds.fork_small_jobs()
    script = Script()
    script.execute_script("job.py")
    assert script.ran == "job.py"


def test_python_is_quoted_for_our_scripts_alone(monkeypatch, path_with_a_space):
    class Script:
        def __init__(self, **params):
            self.params = params

        def _execute_cmd(self, cmd, **kwargs):
            return cmd

    monkeypatch.setattr(snakemake.script, "PythonScript", Script)
    workarounds.quote_python.__wrapped__()
    ours, theirs = Script(code={"script": "", "fingerprint": ""}), Script(code="theirs")
    assert ours._execute_cmd("{py_exec} job.py") == "{py_exec:q} job.py"
    assert theirs._execute_cmd("{py_exec} job.py") == "{py_exec} job.py"
