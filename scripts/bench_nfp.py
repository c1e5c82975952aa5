#!/usr/bin/env python3
"""Time nfpd's no-fit polygons beside CGAL's, row by row, and print a Markdown table.

usage: bench_nfp.py NFPD CGAL_NFP ESICUP_DIR [ROW...]
"""
import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean


def run(*command: str | Path) -> dict[str, float]:
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def rates(nfpd: str, cgal: str, instance: Path, rotations: list[int], sample: Path | None) -> tuple[float, float]:
    """Both programs take the same pairs: all, or the reference sample of 300."""
    turns = ",".join(map(str, rotations))
    ours = run(nfpd, "bench", "nfp", instance, "--rotations", turns, "--json", *(["--pairs", sample] if sample else []))
    theirs = run(cgal, "time", instance, turns, *(["--sample", "300", "--seconds", "4"] if sample else ["--seconds", "0.5"]))
    return ours["nfps"] / ours["seconds"], theirs["nfps_per_s"]


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    nfpd, cgal, folder, only = sys.argv[1], sys.argv[2], Path(sys.argv[3]), sys.argv[4:]

    def show(name: str, ours: float, theirs: float, paper: float | None) -> None:
        printed = f"{paper:,.0f}" if paper else ""
        print(f"| {name} | {ours:,.0f} | {theirs:,.0f} | {ours / theirs:.1f} | {printed} |", flush=True)

    print("| Row | nfpd | CGAL | Ratio | Paper |\n| --- | --: | --: | --: | --: |")
    table: list[tuple[float, float, float]] = []
    for row in json.loads((folder / "table2.json").read_text()):
        if not only or row["row"] in only:
            table.append((*rates(nfpd, cgal, folder / f"{row['instance']}.json", row["rotations_deg"], None), row["paper_nfps_per_s"]))
            show(row["row"], *table[-1])
    if table:
        show("**geometric mean**", *map(geometric_mean, zip(*table)))
    for name in (f"gardeyn{n}" for n in range(5)):
        if not only or name in only:
            sample = folder / "nfp-oracle" / f"{name}.json"
            show(name, *rates(nfpd, cgal, folder / f"{name}.json", json.loads(sample.read_text())["rotations_deg"], sample), None)


if __name__ == "__main__":
    main()
