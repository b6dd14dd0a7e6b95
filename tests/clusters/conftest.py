"""A Python and a checkout under a path with a space, and runs to watch while they wait."""

import os
import signal
import site
import subprocess
import time
import venv
from contextlib import suppress

import pytest
import yaml
from runs import contents, copy_workflow, small_config, snakemake
from support import ROOT

# The first rule is one queued job, which goes on until the test makes the file `go`, or until its
# second attempt. It notes each start in `started`. The target `several` is three short jobs.
SNAKEFILE = """
from dendrowave.engine.workarounds import quote_python

quote_python()

rule wait:
    output: "done"
    params: code={"script": "", "fingerprint": ""}  # which marks a job as ours
    resources:
        mem_mb=500,
        runtime=lambda wildcards, attempt: config.get("runtime", 600) if attempt == 1 else 600,
        attempt=lambda wildcards, attempt: attempt,
    shell:
        "echo ${{SLURMD_NODENAME:-node}} >> started; "
        "until [ -e go -o {resources.attempt} = 2 ]; do sleep 0.2; done; "
        "echo attempt {resources.attempt} > done"

rule several:
    input: expand("short{number}", number=range(3))

rule short:
    output: touch("short{number}")
    params: code={"script": "", "fingerprint": ""}
    resources: mem_mb=500, runtime=10
    shell: "echo {wildcards.number} >> started"
"""


class Run:
    """Plain Snakemake, or `dendrowave reproduce`, in an environment that is not activated."""

    def __init__(self, python, folder, program, arguments):
        self.folder, self._log = folder, folder / "output.txt"
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        environment["PATH"] = os.pathsep.join([str(folder / "bin"), os.defpath])
        often = ["--seconds-between-status-checks", "1"]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [python, "-m", *program.split(), *often, *map(str, arguments)],
                cwd=folder,
                env=environment,
                stdout=log,
                stderr=subprocess.STDOUT,
                process_group=0,
                # A shell starts what it puts in the background with Ctrl-C ignored.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    @property
    def output(self):
        return self._log.read_text()

    def until(self, condition, seconds=400):
        for _ in range(5 * seconds):
            has_ended = self.process.poll() is not None
            if condition():
                return
            if has_ended:
                break
            time.sleep(0.2)
        pytest.fail(f"waited in vain:\n{self.output[-6000:]}")

    def until_the_job_starts(self):
        self.until((self.folder / "started").exists)

    def starts(self):
        """A line for each time that a job began its work."""
        return (self.folder / "started").read_text().split()

    def press_ctrl_c(self):
        """As in a terminal, the signal also reaches the programs that the run has started."""
        os.killpg(self.process.pid, signal.SIGINT)

    def finish(self, succeeds=True, seconds=400):
        self.until(lambda: self.process.poll() is not None, seconds)
        assert (self.process.returncode == 0) == succeeds, self.output[-6000:]
        return self.output

    def end(self):
        """Ctrl-C cancels the run's jobs, which would hold the queue against later tests."""
        self.process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=30)
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    root = copy_workflow(tmp_path_factory.mktemp("home") / "My Projects")
    venv.create(root / ".venv", symlinks=True)
    (packages,) = root.glob(".venv/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(
        "\n".join([str(root / "src"), *site.getsitepackages()])
    )
    return root


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my work/bin").mkdir(parents=True)
    return tmp_path / "my work"


@pytest.fixture
def stand_in(folder):
    """Put a shell script in front of the program of that name."""

    def write(name, script):
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / "bin" / name).chmod(0o755)

    return write


@pytest.fixture
def start(checkout, folder):
    """Start the one-job workflow with a profile, or the real workflow if given its config."""
    runs = []

    def start_run(profile, *arguments, config=None, program="snakemake"):
        if config:
            (folder / "mine.yaml").write_text(config)
            arguments += ("--snakefile", checkout / "Snakefile", "--configfile", "mine.yaml")
        else:
            (folder / "Snakefile").write_text(SNAKEFILE)
        if profile:
            arguments += ("--profile", checkout / "workflow/profiles" / profile)
        runs.append(Run(checkout / ".venv/bin/python", folder, program, arguments))
        return runs[-1]

    yield start_run
    (folder / "go").touch()
    for run in runs:
        run.end()


@pytest.fixture(scope="session")
def config():
    if os.environ.get("CI") != "true":
        return (ROOT / "config/quick.yaml").read_text()
    small = small_config()
    small["experiments"]["two"]["dynamic_range"] = False  # so that `collect` runs too
    # A second simulation, so that two nodes have work.
    small["experiments"]["two"] |= {"trees": {"G": [3]}, "methods": ["simulation"]}
    return yaml.safe_dump(small)


@pytest.fixture(scope="session")
def local_results(config, tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    snakemake(folder, config)
    return contents(folder)
