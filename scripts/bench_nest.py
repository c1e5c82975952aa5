#!/usr/bin/env python3
"""Pack benchmark instances, one at a time, and print their densities as a Markdown table."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

SETS = {
    "classic": "albano blaz1 dagli fu jakobs1 jakobs2 mao marques shapes0 shapes1 shirts swim trousers".split(),
    "gardeyn": [f"gardeyn{n}" for n in range(5)],
}


def density(nfpd: str, instance: Path, time: str, seed: int, threads: int) -> float:
    """nfpd verifies each layout, and fails if it is not valid."""
    with tempfile.TemporaryDirectory() as out:
        command = [nfpd, "bench", "nest", str(instance), "--out", out, f"--time={time}", f"--seed={seed}", f"--threads={threads}"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        said = process.stdout.read().strip() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{' '.join(command)} failed")
        print(f"{said}, seed {seed}, {usage.ru_maxrss // 1024} MB", file=sys.stderr, flush=True)
        return 100 * float(json.loads((Path(out) / "layout.json").read_text())["sheets"][0]["utilization"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nfpd", help="the binary")
    parser.add_argument("folder", type=Path, help="of instances, as NAME.json")
    parser.add_argument("names", nargs="+", help="instances, or the sets: " + ", ".join(SETS))
    parser.add_argument("--times", default="10s", help="limits, such as 10s,60s: a column for each")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    times: list[str] = args.times.split(",")

    def show(name: str, figures: list[float]) -> None:
        print(f"| {name} | " + " | ".join(f"{f:.2f}" for f in figures) + " |", flush=True)

    print("| Density, % | " + " | ".join(times) + " |\n| --- |" + " --: |" * len(times))
    rows: list[list[float]] = []
    for name in (name for given in args.names for name in SETS.get(given, [given])):
        instance = args.folder / f"{name}.json"
        rows.append([mean(density(args.nfpd, instance, time, seed, args.threads) for seed in range(1, args.seeds + 1)) for time in times])
        show(name, rows[-1])
    show("**mean**", [mean(column) for column in zip(*rows)])


if __name__ == "__main__":
    main()
