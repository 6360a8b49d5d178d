"""Whole commands beside minimal programs that do a like job: `python -m benchmarks.commands`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat

import jackreport as jr
from benchmarks.speed_models import make_table

REPEATS = 5
EXAMPLE = ["example:engel", "--column", "foodexp", "--statistic", "median"]
LOGIT = ["logit.csv", "--formula", "y ~ .", "--model", "logit"]  # 5 terms and 200 rows
SCRIPT = """
import numpy as np, pandas as pd, scipy.stats
print(scipy.stats.bootstrap((pd.read_csv("engel.csv")["foodexp"],), np.median).confidence_interval)
"""
CELL = """
import pandas as pd, scipy.stats, matplotlib.pyplot as plt
plt.hist(pd.read_csv("engel.csv")["foodexp"])
"""
EXECUTE = "import nbclient, nbformat; nbclient.execute(nbformat.read('minimal.ipynb', 4))"


def best_times(commands, folder):
    """Taken in turn, so that both meet the same load. The first round fills the caches."""
    times = [[] for _ in commands]
    for _ in range(REPEATS + 1):
        for command, taken in zip(commands, times, strict=True):
            started = time.perf_counter()
            subprocess.run([sys.executable, *command], cwd=folder, check=True, capture_output=True)
            taken.append(time.perf_counter() - started)
    return [min(taken) for taken in times]


def main():
    ours = ["-m", "jackreport"]
    report = [*ours, "report", *EXAMPLE, "--engine", "builtin"]
    logit = [*ours, "fit", *LOGIT, "--engine", "builtin"]
    comparisons = [
        ("estimate", [*ours, "estimate", *EXAMPLE], "pandas and scipy script", ["-c", SCRIPT], 1.5),
        ("report", report, "notebook with one figure", ["-c", EXECUTE], 2.5),
        ("fit --model logit", logit, "`jackreport report`", report, 2),
    ]
    print("| Command | Time | Beside | Time | Ratio | Target |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        jr.read_table("example:engel").to_csv(Path(folder, "engel.csv"))
        make_table("logit", 200).to_csv(Path(folder, "logit.csv"), index=False)
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
        nbformat.write(notebook, Path(folder, "minimal.ipynb"))
        for name, command, peer, other, target in comparisons:
            mine, theirs = best_times([command, other], folder)
            verdict = "met" if mine <= target * theirs else "missed"
            cells = f"{mine:.2f} s | {peer} | {theirs:.2f} s | {mine / theirs:.2f}×"
            print(f"| `jackreport {name}` | {cells} | at most {target}×: {verdict} |")


if __name__ == "__main__":
    main()
