#!/usr/bin/env python3
"""Nest whole orders, one at a time, and print the sheets that they take as a Markdown table.

The last sheet counts by its used length. With several binaries, each run of one is followed by the same run of the next.
"""
import argparse
import json
import subprocess
import sys
import tempfile
from math import ceil
from pathlib import Path
from statistics import mean


def sheets(nfpd: str, order: Path, time: str, seed: int, args: argparse.Namespace) -> float:
    """nfpd verifies each job, and fails if it is not valid."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "out"
        settings = [f"--set={s}" for s in args.set]
        command = [nfpd, "nest", str(order), f"--out={out}", f"--time={time}", f"--seed={seed}", f"--threads={args.threads}", *settings]
        for step in [command] + ([[*args.check.split(), str(out), "--layout-only"]] if args.check else []):
            done = subprocess.run(step, capture_output=True, text=True, check=False)
            if done.returncode:
                sys.exit(f"{' '.join(step)} failed:\n{done.stdout}{done.stderr}")
        used = json.loads((out / "layout.json").read_text())["sheets"]
        count = sum(s["repeat"] for s in used) - 1 + min(1, used[-1]["used_length"] / used[-1]["width"])
        print(f"{order.stem}, {nfpd}, seed {seed}: {count:.3f}", file=sys.stderr, flush=True)
        return float(count)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=Path, nargs="+", help="jobs, as folders or zips; those named jigsaw-* share a row")
    parser.add_argument("--nfpd", action="append", help="a binary: a column for each; by default the one on the PATH")
    parser.add_argument("--time", default="20s")
    parser.add_argument("--jigsaw-time", default="5s")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting for every job")
    parser.add_argument("--check", help="a command that judges each result, given its folder and --layout-only")
    args = parser.parse_args()
    binaries: list[str] = args.nfpd or ["nfpd"]
    jigsaws: list[Path] = [o for o in args.orders if o.name.startswith("jigsaw-")]

    def runs(order: Path, time: str) -> list[tuple[float, ...]]:
        return list(zip(*([sheets(b, order, time, seed, args) for b in binaries] for seed in range(1, args.seeds + 1))))

    def show(name: str, columns: list[tuple[float, ...]]) -> None:
        print(f"| {name} | " + " | ".join(f"{mean(c):.3f} ({min(c):.3f} to {max(c):.3f})" for c in columns) + " |", flush=True)

    print("| Sheets | " + " | ".join(binaries) + " |\n| --- |" + " --: |" * len(binaries))
    for order in (o for o in args.orders if o not in jigsaws):
        show(order.stem, runs(order, args.time))
    if jigsaws:
        each = [runs(order, args.jigsaw_time) for order in jigsaws]
        show(f"{len(jigsaws)} jigsaws, whole sheets", [tuple(sum(map(ceil, seed)) for seed in zip(*column)) for column in zip(*each)])


if __name__ == "__main__":
    main()
