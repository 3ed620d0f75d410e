"""The cost of the default estimator on P1 to P6, beside that of an earlier commit, in one run.

The cost is the relative mean squared error times the CPU seconds. The argument names the commit.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

COMMIT = sys.argv[1] if len(sys.argv) > 1 else "86f6f46"
NAMES, N_SEEDS = ("P1", "P2", "P3", "P4", "P5", "P6"), 20
# Each version runs in a process of its own, and answers one line for each line that it reads.
WORKER = """
import sys, time
from cevm.sims.problems import SUMS
for line in sys.stdin:
    name, seed = line.split()
    start = time.process_time()
    result = SUMS[name].estimate(rng=int(seed), progress=False)
    seconds = time.process_time() - start
    error = result.log_probability - SUMS[name].log_truth()
    print(error**2, result.relative_error**2, seconds, flush=True)
"""


def unpack(folder: Path) -> Path:
    """The commit's package, laid out as it is installed."""
    with tarfile.TarFile(
        fileobj=io.BytesIO(subprocess.check_output(["git", "archive", COMMIT]))
    ) as tar:
        tar.extractall(folder, filter="data")
    for part in ("analysis", "sims", "paper"):
        (folder / part).rename(folder / "src" / "cevm" / part)
    return folder / "src"


def ask(worker: "subprocess.Popen[str]", name: str, seed: int) -> list[float]:
    assert worker.stdin
    assert worker.stdout
    print(name, seed, file=worker.stdin, flush=True)
    return list(map(float, worker.stdout.readline().split()))


def main() -> None:
    print("| Problem | Seconds, then | Now | Ratio of costs, by reported errors | By real errors |")
    command, pipe = [sys.executable, "-c", WORKER], subprocess.PIPE
    with tempfile.TemporaryDirectory() as folder:
        earlier = os.environ | {"PYTHONPATH": str(unpack(Path(folder)))}
        with (
            subprocess.Popen(
                command, stdin=pipe, stdout=pipe, encoding="utf-8", env=earlier
            ) as then,
            subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8") as now,
        ):
            for name in NAMES:
                runs = [[ask(each, name, seed) for each in (then, now)] for seed in range(N_SEEDS)]
                real, reported, seconds = np.mean(runs, axis=0).T
                costs = np.array([reported, real]) * seconds
                cells = (f"{number:.2f}" for number in (*seconds, *costs[:, 1] / costs[:, 0]))
                print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
