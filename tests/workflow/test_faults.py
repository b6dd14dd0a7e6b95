"""After a fault, the same command finishes with the same results."""

import os
import resource
import signal
import subprocess
import sys
import time

import pytest
from runs import (
    command,
    contents,
    copy_workflow,
    dates,
    dendrowave,
    jobs_in,
    run,
    small_config,
    snakemake,
)
from support import DATA

pytestmark = pytest.mark.slow


def the_simulation(folder):
    (path,) = folder.glob("results/raw/simulations/*.nc")
    return path


def test_a_run_from_nothing_on_one_core_gives_the_same_bytes(finished_once, tmp_path):
    snakemake(tmp_path, small_config(), "--cores", "1")
    assert contents(tmp_path) == contents(finished_once)


def test_kill_9_in_mid_job(finished):
    expected, output = contents(finished), the_simulation(finished)
    log = next(finished.glob("results/logs/simulate/*.log"))
    for path in (output, log):
        path.unlink()
    kept = {name: date for name, date in dates(finished).items() if name.startswith("raw/")}
    arguments = command(finished, small_config())
    with subprocess.Popen(arguments, start_new_session=True, stderr=subprocess.DEVNULL) as running:
        while not log.exists():
            assert running.poll() is None
            time.sleep(0.01)
        os.killpg(running.pid, signal.SIGKILL)
    output.write_bytes(b"half a file, which a killed job is not trusted to have finished")

    reproduce = [sys.executable, "-m", "dendrowave", "reproduce", *arguments[3:]]
    assert "dendrowave reproduce --unlock" in run(reproduce, succeeds=False)
    run([*reproduce, "--unlock"])
    assert jobs_in(run(arguments))["simulate"] == 1
    assert contents(finished) == expected
    assert kept.items() <= dates(finished).items()


def test_a_disk_that_fills_up(finished):
    expected, output = contents(finished), the_simulation(finished)
    size = output.stat().st_size
    output.unlink()

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size - 100, size - 100))

    message = snakemake(
        finished,
        small_config(),
        "--quiet",
        "all",
        succeeds=False,
        preexec_fn=fill_the_disk,
    )
    assert f"cannot write {output.relative_to(finished)}: the disk is full" in message
    assert [path.suffix for path in output.parent.iterdir()] == [".receipt"]
    assert "solve" not in jobs_in(snakemake(finished, small_config()))
    assert contents(finished) == expected


def test_a_full_disk_while_planning_gives_one_message(finished):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    output = run(
        dendrowave(finished, small_config()), False, cwd=finished, preexec_fn=fill_the_disk
    )
    (message,) = output.splitlines()
    assert message.endswith("File too large. Fix that and run again")


def test_an_input_that_fails_to_copy_costs_no_finished_simulation(tmp_path):
    cell = (DATA / "cell.swc").read_text()
    sweep = {"h": 0.1, "p_lambda": 0.5, "dynamic_range": False}
    config = small_config() | {"experiments": {"old": {"trees": {"swc": "old.swc"}, **sweep}}}
    (tmp_path / "old.swc").write_text(cell)
    snakemake(tmp_path, config, "results/experiments/old/simulation.nc")
    before = dates(tmp_path)

    config["experiments"]["new"] = {"trees": {"swc": "new.swc"}, **sweep}
    (tmp_path / "new.swc").write_text(f"# another cell\n{cell}")
    # Snakemake runs this hook after it has planned, and before any job.
    root = copy_workflow(tmp_path / "checkout")
    with (root / "Snakefile").open("a") as snakefile:
        snakefile.write("onstart:\n    open('new.swc', 'a').write('# edited')\n")
    output = snakemake(tmp_path, config, "copy_inputs", root=root, succeeds=False)
    assert "new.swc has just changed" in output
    assert jobs_in(snakemake(tmp_path, config))["simulate"] == 1
    assert before.items() <= dates(tmp_path).items()
