"""List the raw results that a config does not use, and delete them if asked."""

import warnings
from argparse import Namespace
from contextlib import chdir, suppress

from dendrowave.engine.arguments import given_config, parse_arguments, working_folder
from dendrowave.engine.last_run import recorded_batches
from dendrowave.jobs.receipts import receipt_path
from dendrowave.planning import paths
from dendrowave.planning.config.loading import load_config
from dendrowave.planning.plan import Plan
from dendrowave.support.files import is_held
from dendrowave.support.messages import counted


def run(command: Namespace) -> int:
    _, options = parse_arguments(command.snakemake_arguments, command.quick)
    folder = working_folder(options)
    # With `--persistence-backend db` there is no .snakemake/locks, so also check the file that each
    # of our runs keeps locked.
    is_locked = any(folder.glob(".snakemake/locks/*")) or is_held(folder / paths.LAST_BATCHES)
    if command.delete and is_locked:
        raise RuntimeError(f"{folder} is locked by a run; wait for it, or see --unlock")
    is_given = options.configfile or options.config
    batches = _batches_of_config(options) if is_given else recorded_batches(folder)
    used = {folder / file for file in batches}
    raw = set((folder / "results/raw").rglob("*"))
    # Receipts are not listed. Each is deleted together with the file that it describes.
    stored = sorted(raw - {receipt_path(str(path)) for path in raw})
    unused = {path: path.stat().st_size for path in stored if path.is_file() and path not in used}
    for path, size in unused.items():
        print(f"{size / 1e6:8.2f} MB  {path}")
    total = f"{counted(len(unused), 'file')} of {sum(unused.values()) / 1e6:,.1f} MB"
    config = "that config" if is_given else "the last run"
    if not command.delete:
        print(f"Not used by {config}: {total}." + " Add --delete to remove them." * bool(unused))
        return 0
    for path in unused:
        path.unlink()
        receipt_path(str(path)).unlink(missing_ok=True)
        with suppress(OSError):
            path.parent.rmdir()  # succeeds only if the folder is now empty
    print(f"Deleted {total}, which {config} does not use.")
    return 0


def _batches_of_config(options: Namespace) -> list[str]:
    given = given_config(options)
    with chdir(working_folder(options)), warnings.catch_warnings(action="ignore"):
        plan = Plan(load_config(paths.DEFAULT_CONFIG, given), runs_here=False)
    return [batch.file for batch in plan.batches.values()]
