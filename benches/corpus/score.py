#!/usr/bin/env python3
"""score.py BINARY CORPUS_FOLDER [--labels FOLDER] [-v]: compare purelens with rustc on real crates.

CORPUS_FOLDER comes from fetch.py, the labels from label.py. Prints one JSON line of shares,
and with -v each disagreement before it. The labels cover what rustc's output can decide, not every function.
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PURE = ("strictly_pure", "locally_pure")

Json = dict[str, Any]
Count = Counter[str | tuple[str, str]]


def ask(binary: str, command: str, package: Path) -> Json:
    call = [binary, command, str(package), "--format", "json"]
    done = subprocess.run(call, capture_output=True, text=True, timeout=600, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(call)} failed: {done.stderr.strip()}")
    report: Json = json.loads(done.stdout)
    return report


def score_purity(report: Json, labels: Json, count: Count) -> Iterator[str]:
    """Adds to `count`, and yields each disagreement."""
    verdicts = {(f["file"], f["line"]): f for f in report["functions"]}
    for key in ("calls", "calls_resolved"):
        count[key] += report["stats"][key]
    for file, line, name, label, why in labels["functions"]:
        got = verdicts.get((file, line))
        if got is None:
            outcome = "missing"
        elif got["level"] not in PURE:
            outcome = "effect"
        else:
            outcome = "pure" if got["certain"] else "unsure"
        count.update([label, (label, outcome)])
        if (label, outcome) not in (("effect", "effect"), ("none", "pure")):
            yield (f"{file}:{line}: {name}: rustc shows {why or 'no effect'}; reported {outcome}")


def score_dataflow(report: Json, labels: Json, count: Count) -> Iterator[str]:
    """Adds to `count`, and yields each disagreement and each dead store."""
    closures = {}
    for function in report["functions"]:
        for closure in function.get("closures", []):
            closures[function["file"], closure["line"], closure["column"]] = {
                c["var"]: c["mode"] for c in closure["captures"]
            }
        for store in function.get("dead_stores", []):
            count["dead"] += 1
            yield (f"{function['file']}:{store['line']}: dead store to {store['var']}; does rustc warn too?")
    for file, line, column, wanted in labels["closures"]:
        got = closures.get((file, line, column))
        count["closures"] += 1
        count["capture_sets"] += got is not None and got.keys() == wanted.keys()
        count["capture_modes"] += got == wanted
        if got != wanted:
            yield (f"{file}:{line}:{column}: rustc captures {wanted}; reported {got}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--labels", type=Path, default=Path(__file__).parent / "labels")
    parser.add_argument("-v", "--verbose", action="store_true")
    options = parser.parse_args()
    count: Count = Counter()
    for path in sorted(options.labels.glob("*.json")):
        labels, package = json.loads(path.read_text()), options.corpus / path.stem
        for command, score in (("purity", score_purity), ("dataflow", score_dataflow)):
            for disagreement in score(ask(options.binary, command, package), labels, count):
                if options.verbose:
                    print(f"{package}/{disagreement}")
    if not count:
        sys.exit(f"{options.labels} holds no labels; make NAME.json with label.py")

    def share(part: int, whole: int) -> float:
        return round(part / max(whole, 1), 4)

    print(
        json.dumps(
            {
                "effectful_called_certainly_pure": count["effect", "pure"],
                "effects_found": share(count["effect", "effect"], count["effect"]),
                "effect_free_certainly_pure": share(count["none", "pure"], count["none"]),
                "effect_free_called_effectful": share(count["none", "effect"], count["none"]),
                "functions_missing": share(
                    count["effect", "missing"] + count["none", "missing"], count["effect"] + count["none"]
                ),
                "calls_resolved": share(count["calls_resolved"], count["calls"]),
                "capture_sets_exact": share(count["capture_sets"], count["closures"]),
                "capture_modes_exact": share(count["capture_modes"], count["closures"]),
                "dead_stores": count["dead"],
                "labelled": {"effectful": count["effect"], "effect_free": count["none"], "closures": count["closures"]},
            }
        )
    )


if __name__ == "__main__":
    main()
