#!/usr/bin/env python3
"""apps.py BINARY CORPUS_FOLDER [--list FILE] [--group NAME] [-v]: how useful the verdicts are on real applications.

CORPUS_FOLDER comes from fetch.py. Prints a JSON line for each application and one for them all; with -v also each
missed query, and the unknown calls that put the most functions in doubt.

  in_doubt       the share of functions that reach an unknown call; for them all, the mean and the worst
  smeared        the share with all of io, thread, random, foreign and writes_global, which tells a reader nothing
  queries_found  the share with the resource `db`, of the functions whose text runs an sqlx or diesel query
  cpu_s          processor time; for them all, that of the slowest

None of these shows that a verdict is right.
"""

import argparse
import json
import re
import resource
import statistics
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

SMEAR = {"io", "thread", "random", "foreign", "writes_global"}
TYPE_ARGUMENTS = r"(::<[^()]*>)?"
FETCH = rf"(fetch_(one|all|optional)|get_results?){TYPE_ARGUMENTS}\("
# Other libraries have methods with these names, so the argument must look like a connection.
RUN = rf"(load|first|execute){TYPE_ARGUMENTS}\(\s*[&*\w. ]*?(conn|pool|executor|tx)"
QUERY = re.compile(rf"^[^/\n]*\.({FETCH}|{RUN})", re.MULTILINE)


@dataclass
class Score:
    functions: int
    in_doubt: float
    smeared: int
    queries: int
    queries_missed: int
    cpu_s: float


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def runs_query(package: Path, function: Json) -> bool:
    lines = (package / function["file"]).read_text().split("\n")
    return QUERY.search("\n".join(lines[function["line"] - 1 : function["end_line"]])) is not None


def has_database_effect(function: Json) -> bool:
    return any(effect.get("resource") == "db" for effect in function["effects"] + function.get("latent_effects", []))


def score(binary: str, package: Path, features: list[str], *, verbose: bool) -> Score:
    call = [binary, "purity", str(package), "--format", "json", *(f"--features={name}" for name in features)]
    start = processor_time()
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    cpu_s = processor_time() - start
    if done.returncode != 0:
        sys.exit(f"{' '.join(call)} failed: {done.stderr.strip()}")
    functions: list[Json] = json.loads(done.stdout)["functions"]
    has_database = re.search(r"dependencies\.(sqlx|diesel)", (package / "Cargo.toml").read_text())
    queries = [function for function in functions if has_database and runs_query(package, function)]
    missed = [function for function in queries if not has_database_effect(function)]
    if verbose:
        for function in missed:
            print(f"{package.name}/{function['file']}:{function['line']}: {function['name']} has no db")
        causes = Counter(name for it in functions for name in {call["name"] for call in it["unknown_calls"]})
        for name, count in causes.most_common(10):
            print(f"{package.name}: {count} functions reach {name}")
    return Score(
        functions=len(functions),
        in_doubt=round(statistics.mean(bool(function["unknown_calls"]) for function in functions), 3),
        smeared=sum({effect["kind"] for effect in function["effects"]} >= SMEAR for function in functions),
        queries=len(queries),
        queries_missed=len(missed),
        cpu_s=round(cpu_s, 2),
    )


def summarise(scores: list[Score]) -> Json:
    functions = sum(each.functions for each in scores)
    queries = sum(each.queries for each in scores)
    missed = sum(each.queries_missed for each in scores)
    return {
        "in_doubt": round(statistics.mean(each.in_doubt for each in scores), 3),
        "in_doubt_worst": max(each.in_doubt for each in scores),
        "smeared": round(sum(each.smeared for each in scores) / functions, 3),
        "queries_found": round(1 - missed / queries, 3) if queries else None,
        "cpu_s": max(each.cpu_s for each in scores),
        "functions": functions,
        "queries": queries,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--list", type=Path, default=Path(__file__).parent / "apps.txt")
    parser.add_argument("--group", default="tuned")
    parser.add_argument("-v", "--verbose", action="store_true")
    options = parser.parse_args()
    scores = []
    for group, name, _, *features in map(str.split, options.list.read_text().splitlines()):
        if group == options.group:
            scores.append(score(options.binary, options.corpus / name, features, verbose=options.verbose))
            print(json.dumps({"name": name, **vars(scores[-1])}), flush=True)
    if not scores:
        sys.exit(f"{options.list} has no line that starts with `{options.group}`; name another group with --group")
    print(json.dumps(summarise(scores)))


if __name__ == "__main__":
    main()
