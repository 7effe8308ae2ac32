"""Measure gvdebug beside its peers, and print Markdown tables: `python -m tests.benchmarks [SECTION…]`."""

import argparse
import compileall
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from gvdebug.engine import registry

HERE = Path(__file__).parent
WORKLOADS = HERE / "workloads"
GVDEBUG = str(Path(sys.executable).with_name("gvdebug"))
REDEX_DEPTH = 15
REPEATS = 15
STOPS = ("break", "watch", "reverse break", "reverse watch")


def table(heading, rows):
    print("\n| " + " | ".join(heading) + " |\n|" + " --- |" * len(heading))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def probe(*arguments):
    command = [sys.executable, str(HERE / "probes.py"), *map(str, arguments)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def process_seconds(*command):
    def once():
        began = perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
        return perf_counter() - began

    return median(once() for _ in range(REPEATS))


def redex_rate(model):
    if not (model.exists() and shutil.which("racket")):
        print("\nThe Redex model was not run: it needs `racket` and --redex FILE.")
        return None
    outputs = (subprocess.check_output(["racket", model, str(REDEX_DEPTH)], text=True) for _ in range(3))
    rate = median(int(re.search(r"(\d+) steps/s", output)[1]) for output in outputs)
    print(f"\nThe Redex model takes {rate:,} steps a second.")
    return rate


def runs(options):
    redex = redex_rate(options.redex)

    def speed(rate):
        return f"{rate / 1000:,.0f}k" + (f" ({rate / redex:.0f}×)" if redex else "")

    files = [path for path in sorted(options.workloads.iterdir()) if "many" not in path.name]
    measured = [
        (path.name, probe("history", path), probe("stopping", path), probe("no_history", path)) for path in files
    ]
    table(
        ("workload", "steps", "steps/s", "breakpoint", "watchpoint", "back, breakpoint", "back, watchpoint"),
        (
            [name, f"{run['steps']:,}", speed(run["rate"]), *(speed(stops[kind]) for kind in STOPS)]
            for name, run, stops, _ in measured
        ),
    )
    table(
        ("workload", "`goto` p99", "step back p99", "`why`, in runs", "peak memory", "with no history"),
        (
            [
                name,
                f"{run['goto']:.1f} ms",
                f"{run['back']:.1f} ms",
                f"{run['why']:.1f}",
                f"{run['megabytes']:.0f} MB ({run['megabytes'] / bare['megabytes']:.1f}×)",
                f"{bare['megabytes']:.0f} MB",
            ]
            for name, run, _, bare in measured
        ),
    )
    print(f"\nA `why` with 700,000 causes, over 2,100,000 steps, takes {probe('counting'):.1f} times the run.")


def start(options):
    lark = process_seconds(sys.executable, "-c", "import lark")
    smallest = {s.language.name: s.path for s in sorted(registry.samples(), key=lambda s: -s.path.stat().st_size)}
    largest_vl = max((s.path for s in registry.samples() if s.language.name == "vl"), key=lambda p: p.stat().st_size)
    commands = [*(("run", path) for _, path in sorted(smallest.items())), ("check", largest_vl)]
    rows = [(f"`gvdebug {verb} {path.name}`", process_seconds(GVDEBUG, verb, path)) for verb, path in commands]
    table(
        ("whole process", "time", "against importing Lark"),
        ([name, f"{1000 * each:.0f} ms", f"{each / lark:.1f}×"] for name, each in [("`import lark`", lark), *rows]),
    )


def growth(options):
    many = (WORKLOADS / "vl-many.vl").read_text(encoding="utf-8")
    loop = (WORKLOADS / "vl-loop.vl").read_text(encoding="utf-8")
    recursion = "int down(int n) {{ if (n > 0) {{ result := down(n - 1); }} }}\nint r := down({});\n"
    cases = {
        "steps, to 2,000,000": lambda n: (loop, 200_000 * n),
        "objects and permissions, to 100,000 objects": lambda n: (many.replace("100000", str(10_000 * n)), 10**7),
        "depth, to 190,000 frames": lambda n: (recursion.format(19_000 * n), 10**7),
        "source, to 20,000 statements": lambda n: ("".join(f"int v{k} := {k};\n" for k in range(2000 * n)), 10**7),
    }

    def row(name, case, folder):
        def measure(n):
            text, max_steps = case(n)
            Path(folder, "program.vl").write_text(text, encoding="utf-8")
            tries = [probe("growth", Path(folder, "program.vl"), max_steps) for _ in range(5)]
            return min(each["seconds"] for each in tries), median(each["megabytes"] for each in tries)

        (small_time, small_memory), (time, memory) = measure(1), measure(10)
        return [name, f"{time:.2f} s ({time / small_time:.1f}×)", f"{memory:.0f} MB ({memory / small_memory:.1f}×)"]

    with tempfile.TemporaryDirectory() as folder:
        table(("ten times the", "time", "peak memory"), (row(name, case, folder) for name, case in cases.items()))


def screen(options):
    from tests.benchmarks.screen import first_frame_seconds, key_latencies

    table(
        ("key to finished frame, with", "median", "p95"),
        (
            [scene, f"{1000 * median(times):.0f} ms", f"{1000 * sorted(times)[len(times) * 95 // 100]:.0f} ms"]
            for scene, times in key_latencies().items()
        ),
    )
    empty, ours = (median(first_frame_seconds(empty) for _ in range(REPEATS)) for empty in (True, False))
    rows = [
        ["an empty Textual app", f"{1000 * empty:.0f} ms"],
        ["a sample", f"{1000 * ours:.0f} ms ({ours / empty:.1f}×)"],
    ]
    table(("first frame", "time"), rows)


def main():
    sections = {each.__name__: each for each in (runs, start, growth, screen)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"some of: {', '.join(sections)}")
    parser.add_argument("--workloads", type=Path, default=WORKLOADS, help="a folder of long programs")
    parser.add_argument("--redex", type=Path, default=HERE.parents[2] / "shared/peers/vl-redex.rkt", metavar="FILE")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(sections):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    for package in ("core", "tui"):  # as an installed copy has been
        compileall.compile_dir(HERE.parents[1] / package, quiet=1)
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, CPython {platform.python_version()}")
    for name in options.sections or sections:
        sections[name](options)


main()
