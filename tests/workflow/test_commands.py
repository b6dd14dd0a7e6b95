"""`dendrowave reproduce` and `prune`: arguments, the console, and signals."""

import fcntl
import os
import pty
import re
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress

import psutil
import pytest
from runs import dendrowave, jobs_in, run, small_config
from snakemake.cli import parse_args
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry
from support import ROOT

from dendrowave.engine.arguments import given_config, parse_arguments
from dendrowave.engine.last_run import record_batches, recorded_batches
from dendrowave.support.capacity import usable_memory

pytestmark = pytest.mark.xdist_group("finished")


def long_config(steps):
    sweep = {"trees": {"G": 14}, "h": 0.01, "p_lambda": 0.5, "dynamic_range": False}
    return {"paper": False, "steps": steps, "realizations": 2, "experiments": {"long": sweep}}


def test_a_target_and_a_dotted_key_work_and_verbose_gives_snakemakes_output(finished):
    target = "results/experiments/two/2s.nc"
    arguments = ["--verbose", "--config", "experiments.two.p_lambda=0.25", "--", target]
    output = run(dendrowave(finished, small_config(), *arguments), cwd=finished)
    assert jobs_in(output) == {"solve": 1, "collect": 1}
    assert re.search(rf"Provided resources: mem_mb=.*{usable_memory() // 10**6}", output)
    mistake = run(dendrowave(finished, None, "--config", "seed=1", target), False, cwd=finished)
    assert mistake == f"dendrowave: --config takes KEY=VALUE, not {target}; put a target after --\n"


def test_repeated_config_flags_are_merged_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text("{paper: false, steps: 100, realizations: 2}")
    (tmp_path / "b.yaml").write_text("{steps: 200}")
    typed = "--configfile a.yaml --config seed=1 figures.style.dpi=80 -n --configfiles=b.yaml"
    arguments, _ = parse_arguments([*typed.split(), "-C", "seed=2", "--", "all"], is_quick=False)
    options = parse_args(arguments)[1]  # as Snakemake will read them
    assert options.targets == ["all"]
    assert given_config(options) == {
        **{"paper": False, "steps": 200, "realizations": 2, "seed": 2},
        "figures": {"style": {"dpi": "80"}},
    }


@pytest.mark.parametrize("target", ["results/index.html", "figure_2", "results/config.yaml"])
def test_a_target_after_configfile_is_told_of_the_two_dashes(target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text("paper: false")
    with pytest.raises(ValueError, match=f"--configfile FILE -- {target}"):
        parse_arguments(["--configfile", "a.yaml", target], is_quick=False)


def test_warnings_show_and_a_failure_gives_its_rule_cause_and_log(finished):
    config = small_config()
    config["experiments"]["one"]["h"] = {"from": 0.1, "to": 10, "per_decade": 4}
    output = run(dendrowave(finished, config), cwd=finished)
    assert re.search(r"^Warning: \S+one/ew_dynamic_range.nc: .*widen h below 0.1", output, re.M)
    assert len(output.splitlines()) < 10

    receipt = finished / "results/experiments/two/.2s.nc.receipt"
    receipt.unlink()
    receipt.mkdir()
    *_, failure, log = run(dendrowave(finished, config), False, cwd=finished).splitlines()
    assert failure.startswith("Error: rule collect failed: cannot write results/experiments/two/")
    assert log == "  Its log is results/logs/collect/two/2s.log"


@pytest.mark.slow
def test_prune_lists_what_the_last_run_did_not_use_and_deletes_it_only_if_asked(finished):
    raw = finished / "results/raw"
    first = set(raw.rglob("*.nc"))
    (old_simulation,) = raw.glob("simulations/*.nc")
    run(dendrowave(finished, small_config() | {"seed": 1}), cwd=finished)
    both = set(raw.rglob("*.nc"))
    listing = run(dendrowave(finished, None, subcommand="prune"), cwd=finished).splitlines()
    assert [line.split()[-1] for line in listing[:-1]] == [
        str(old_simulation.relative_to(finished))
    ]
    record = finished / ".snakemake/dendrowave/last-batches"
    record.write_text(record.read_text().rpartition("\n")[0])
    with pytest.raises(ValueError, match="last-batches, the record of the last run, is damaged"):
        recorded_batches(finished)
    assert set(raw.rglob("*.nc")) == both != first
    run(dendrowave(finished, small_config(), "--delete", subcommand="prune"), cwd=finished)
    assert set(raw.rglob("*.nc")) == first
    assert set(raw.rglob(".*")) == {path.with_name(f".{path.name}.receipt") for path in first}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "backend"),
    [(signal.SIGTERM, "file"), (signal.SIGINT, "db"), (signal.SIGKILL, "file")],
)
def test_the_bar_moves_within_a_job_and_a_signal_ends_every_process(number, backend, tmp_path):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    call = dendrowave(tmp_path, long_config(300_000), "--persistence-backend", backend)
    with subprocess.Popen(call, cwd=tmp_path, stderr=terminal) as running:
        os.close(terminal)
        shown = ""
        while not re.search(r" [2-9]% .*\d\d:\d\d left", shown):
            shown += os.read(screen, 4096).decode(errors="replace")
        assert not list(tmp_path.glob("results/raw/*/*.nc"))
        pruning = dendrowave(tmp_path, None, "--delete", subcommand="prune")
        assert "is locked by a run" in run(pruning, False, cwd=tmp_path)
        jobs = psutil.Process(running.pid).children(recursive=True)
        running.send_signal(number)
        assert running.wait(60) == (-number if number == signal.SIGKILL else 128 + number)

    def alive():
        with suppress(psutil.NoSuchProcess):
            return [job for job in jobs if job.is_running() and job.status() != "zombie"]

    deadline = time.monotonic() + 20
    while alive() != [] and time.monotonic() < deadline:
        time.sleep(0.1)
    os.close(screen)
    assert jobs
    assert alive() == []
    assert not list(tmp_path.glob("results/raw/*/*.nc"))
    assert not list(tmp_path.glob(".snakemake/locks/*"))


def test_the_runs_lock_holds_under_the_rules_of_nfs(tmp_path, monkeypatch):
    """NFS turns flock into lockf, which needs a file that is open for writing: see flock(2)."""
    monkeypatch.setattr(fcntl, "flock", fcntl.lockf)
    monkeypatch.chdir(tmp_path)
    check = "import fcntl; fcntl.flock = fcntl.lockf; from dendrowave.support.files import is_held"
    call = [sys.executable, "-c", f"{check}; print(is_held('.snakemake/dendrowave/last-batches'))"]
    with record_batches([]):
        assert run(call) == "True\n"
    assert run(call) == "False\n"


@pytest.mark.slow
def test_prune_keeps_the_results_of_a_run_that_did_not_get_to_save_its_config(finished):
    target = ["--", "results/experiments/one/simulation.nc"]
    (earlier,) = finished.glob("results/raw/simulations/*.nc")
    scratch = finished / ("long" * 30)  # too long for a socket, so jobs cannot be forked
    scratch.mkdir()
    environment = os.environ | {"TMPDIR": str(scratch)}
    run(dendrowave(finished, small_config() | {"seed": 1}, *target), cwd=finished, env=environment)
    run(dendrowave(finished, None, "--delete", subcommand="prune"), cwd=finished)
    (kept,) = finished.glob("results/raw/simulations/*.nc")
    assert kept != earlier


@pytest.mark.slow
def test_with_a_clusters_profile_local_jobs_are_counted_and_queued_ones_ask_for_more(tmp_path):
    def requests(*arguments):
        output = run(dendrowave(tmp_path, small_config(), "--dry-run", *arguments), cwd=tmp_path)
        return dict(re.findall(r"^rule (\w+):.*?resources: (.*?)$", output, re.M | re.S))

    here, there = requests(), requests("--profile", ROOT / "workflow/profiles/slurm")
    assert [rule for rule in there if "local_jobs=1" not in there[rule]] == ["simulate", "all"]
    alone, queued = (int(re.search(r"mem_mb=(\d+)", one["simulate"])[1]) for one in (here, there))
    assert queued == alone + 200


def test_a_profile_without_the_cluster_extra_says_what_to_install(monkeypatch):
    monkeypatch.delitem(ExecutorPluginRegistry().plugins, "cluster-generic")
    with pytest.raises(ValueError, match=r"extra `cluster`.*executor-plugin-cluster-generic"):
        parse_arguments(["--profile", str(ROOT / "workflow/profiles/sge")], is_quick=False)
