#!/usr/bin/env python3
"""hazards.py BINARY PACKAGE.. [--labels FOLDER] [-v]: compare hazards with what rustc's optimised code reaches.

A non-generic function is *clear* of a hazard if nothing that its LLVM IR mentions, directly or not, is an indirect
call, a function of std beyond `core` and `alloc`, or a function that has the hazard. Prints, as one JSON line, the
share of clear functions for which purelens lists no such hazard. This builds the packages, so use code that you trust.
"""

import argparse
import json
import os
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from label import HARMLESS, CallGraph

FLAGS = "--cap-lints=allow -Cdebuginfo=1 -Ccodegen-units=1 --emit=llvm-ir"
# A capacity overflow, a failed allocation and a panic in a destructor's cleanup are no `panic` hazard.
STARTS = {
    "panic": re.compile(r"panicking::(?!panic_in_cleanup|panic_cannot_unwind)|_fail(ed)?\b|panic_|::assert_failed"),
    "allocate": re.compile(r"__rust_(alloc|dealloc|realloc)|^[<&]*alloc::"),
}

Labels = dict[str, list[tuple[str, int, str]]]


class OptimisedGraph(CallGraph):
    """An atomic instruction hides no hazard, so only indirect calls are opaque."""

    def read_instruction(self, function: str, line: str, symbols: list[str]) -> None:
        super().read_instruction(function, re.sub(r"\b(atomicrmw|cmpxchg|atomic|volatile)\b", "", line), symbols)


def build(package: Path, target: str) -> tuple[Path, str]:
    """Keeps the package's private and inlined functions as functions of their own too."""
    env = {**os.environ, "RUSTFLAGS": FLAGS}
    call = ["cargo", "rustc", "-q", "--lib", "--release", "--target-dir", target, "--message-format=json"]
    printed = subprocess.check_output([*call, "--", "-Clink-dead-code"], cwd=package, env=env, text=True)
    built = [message for message in map(json.loads, printed.splitlines()) if "filenames" in message]
    stem = next(Path(file).stem[3:] for file in built[-1]["filenames"] if file.endswith(".rmeta"))
    return Path(target, "release", "deps"), stem


def clear_functions(package: Path) -> Labels:
    with tempfile.TemporaryDirectory() as target:
        graph = OptimisedGraph(*build(package, target))
    outside = {symbol for symbols in graph.mentions.values() for symbol in symbols} - graph.defined
    unseen = {symbol for symbol in outside if not HARMLESS.search(graph.names.get(symbol, "?"))}
    labels = {}
    for kind, starts in STARTS.items():
        seeds = {symbol for symbol in outside if starts.search(graph.names.get(symbol, ""))}
        reaching = graph.spread(seeds | unseen | graph.opaque, graph.mentions)
        labels[kind] = sorted(place for place, symbol in graph.places.items() if symbol not in reaching)
    return labels


def labels_of(package: Path, folder: Path | None) -> Labels:
    if folder is None:
        return clear_functions(package)
    kept = folder / f"{package.name}.json"
    if not kept.exists():
        kept.write_text(json.dumps(clear_functions(package)))
    labels: Labels = json.loads(kept.read_text())
    return labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("packages", nargs="+", type=Path)
    parser.add_argument("--labels", type=Path, help="a folder that keeps what rustc showed, for later runs")
    parser.add_argument("-v", "--verbose", action="store_true", help="list each clear function with a hazard")
    options = parser.parse_args()
    count: Counter[tuple[str, str]] = Counter()
    for package in options.packages:
        labels = labels_of(package.resolve(), options.labels)
        printed = subprocess.check_output([options.binary, "purity", package, "--hazards", "--format", "json"])
        verdicts = {
            (it["file"], it["line"], it["name"].rsplit("::")[-1]): it for it in json.loads(printed)["functions"]
        }
        for kind, places in labels.items():
            # What derives and macros generate has no verdict at that place.
            for verdict in filter(None, (verdicts.get((file, line, name)) for file, line, name in places)):
                listed = [hazard for hazard in verdict["hazards"] if hazard["kind"] == kind]
                count[kind, "clear"] += 1
                count[kind, "unlisted"] += not listed
                count[kind, "unlisted_and_certain"] += not listed and verdict["certain"]
                if listed and options.verbose:
                    print(f"{package}/{verdict['file']}:{listed[0]['line']}: {verdict['name']}: {listed[0]}")
    outcomes = ("clear", "unlisted", "unlisted_and_certain")
    totals = {kind: {outcome: count[kind, outcome] for outcome in outcomes} for kind in STARTS}
    shares = {f"{kind}_share": round(it["unlisted"] / max(it["clear"], 1), 4) for kind, it in totals.items()}
    print(json.dumps({**shares, **totals}))


if __name__ == "__main__":
    main()
