"""`dendrowave reproduce`: run Snakemake in a child process, and pass signals on to it.

On SIGTERM, Snakemake would wait for its jobs, which may take hours. So it runs in a process group
of its own, where signals to this command do not reach it. However this command ends, the child's
stdin closes, and engine/__main__.py handles that like Ctrl-C.
"""

import os
import signal
import subprocess
import sys
from argparse import Namespace
from contextlib import suppress
from typing import Any


def run(command: Namespace) -> int:
    flags = [f"--{flag}" if getattr(command, flag) else "" for flag in ("quick", "verbose")]
    call = [sys.executable, "-Pm", "dendrowave.engine", *flags, *command.snakemake_arguments]
    stops: list[int] = []

    def stop(number: int, _: Any) -> None:
        stops.append(number)
        if engine.stdin:
            engine.stdin.close()  # this tells the child to stop

    def pause(*_: Any) -> None:
        """On Ctrl-Z, suspend Snakemake and its jobs too, and resume them when we are resumed."""
        os.killpg(engine.pid, signal.SIGSTOP)
        signal.raise_signal(signal.SIGSTOP)
        os.killpg(engine.pid, signal.SIGCONT)

    engine = subprocess.Popen(call, stdin=subprocess.PIPE, process_group=0)
    signal.signal(signal.SIGTSTP, pause)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # An ignored signal, such as SIGHUP under nohup, stays ignored. SIGINT always stops us.
        if signal.getsignal(number) != signal.SIG_IGN or number == signal.SIGINT:
            signal.signal(number, stop)
    status = engine.wait()
    if status < 0 and not stops:
        with suppress(ProcessLookupError):
            os.killpg(engine.pid, signal.SIGKILL)  # end the jobs that Snakemake left behind
        cause = signal.Signals(-status).name
        raise RuntimeError(f"Snakemake was killed by {cause}. Run with --unlock, and then again")
    if stops:
        print("Stopped. Run the same command to go on from here.", file=sys.stderr)
    return 128 + stops[0] if stops else int(status != 0)
