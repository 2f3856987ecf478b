"""Commands as whole processes: with their kernels cached, and the first time."""

import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness.rows import Cost
from harness.timing import ONE_THREAD, Side

# The most seconds that each may take.
WARM = {"--help": 1 / 3, "run": 2, "reproduce figure-12": 10}
COLD = {"run": math.inf, "reproduce figure-12": 60}


def prepare_command(arguments, cold):
    command = [Path(sys.executable).with_name("sipd"), *arguments.split()]
    usual = {name: value for name, value in os.environ.items() if name not in ONE_THREAD}

    def call(seed):
        with tempfile.TemporaryDirectory() as folder:
            empty_cache = {"NUMBA_CACHE_DIR": folder} if cold else {}
            ended = subprocess.run(
                command, cwd=folder, env=usual | empty_cache, capture_output=True
            )
        if ended.returncode:
            raise RuntimeError(
                f"sipd {arguments} failed:\n{(ended.stdout + ended.stderr).decode()}"
            )

    return call


def measure(bench):
    for commands, cold in ((WARM, False), ({} if bench.quick else COLD, True)):
        sides = [
            Side(prepare_command, (arguments, cold), warm_up=not cold, clock=time.perf_counter)
            for arguments in commands
        ]
        timings = bench.race(*sides, rounds=1 if cold else 3)
        for (arguments, limit), timing in zip(commands.items(), timings, strict=True):
            work = f"`sipd {arguments}`{', the first time' if cold else ''}"
            yield Cost("start-up", work, timing, limit)
