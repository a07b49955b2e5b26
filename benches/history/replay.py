#!/usr/bin/env python3
"""replay.py watch|diff BINARY REPOSITORY [--commits N] [--fetch]: hold purelens to fresh runs over a real history.

It works on a clone, and goes through the last N commits of the first-parent line, oldest first. `watch` checks each
out under one `purelens watch`, and `diff` compares each with its parent. Prints each difference from fresh runs of
`purelens purity`, then one JSON line of figures. The exit status is 1 if there was a difference.
"""

import argparse
import json
import queue
import resource
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, Self

PURE = ("strictly_pure", "locally_pure")
PATIENCE = 60  # Seconds for `watch` to catch up with one commit.
QUIET = 1.0  # Seconds without an update, after which no more are expected.

Json = dict[str, Any]


class Cost(NamedTuple):
    wall_seconds: float
    processor_seconds: float


def cost_so_far() -> Cost:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Cost(time.monotonic(), children.ru_utime + children.ru_stime)


def output_of(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed: {done.stderr.strip()}")
    return done.stdout


def effect_names(verdict: Json, fields: Iterable[str] = ("effects",)) -> frozenset[str]:
    effects = [effect for field in fields for effect in verdict.get(field, ())]
    return frozenset(name for effect in effects for name in (effect["kind"], effect.get("resource")) if name)


class Clone:
    def __init__(self, binary: str, repository: str, folder: Path, count: int) -> None:
        self.binary = binary
        self.folder = folder
        output_of(Path.cwd(), "git", "clone", "--quiet", repository, str(folder))
        listed = output_of(folder, "git", "rev-list", "--first-parent", f"--max-count={count + 1}", "HEAD")
        self.commits = listed.split()[::-1]

    def check_out(self, commit: str) -> None:
        output_of(self.folder, "git", "checkout", "--quiet", "--force", commit)

    def fetch_dependencies(self) -> None:
        changes = output_of(self.folder, "git", "rev-list", "--first-parent", "HEAD", "--", "Cargo.lock").split()
        for commit in {self.commits[0], *set(changes) & set(self.commits)}:
            self.check_out(commit)
            subprocess.run(["cargo", "fetch", "--quiet"], cwd=self.folder, check=False)

    def ask(self, *arguments: str) -> tuple[Json, Cost]:
        before = cost_so_far()
        answer = json.loads(output_of(self.folder, self.binary, *arguments, "--format", "json"))
        after = cost_so_far()
        return answer, Cost(*(end - start for start, end in zip(before, after, strict=True)))


class Watch:
    """A running `purelens watch`, and the verdicts that its updates add up to."""

    def __init__(self, clone: Clone, verdicts: list[Json]) -> None:
        command = [clone.binary, "watch", "--format", "json"]
        self.child = subprocess.Popen(command, cwd=clone.folder, stdout=subprocess.PIPE, text=True)
        self.events: queue.Queue[Json] = queue.Queue()
        self.milliseconds: list[float] = []
        self.restart_from(verdicts)
        threading.Thread(target=self.read, daemon=True).start()

    def __enter__(self) -> Self:
        self.events.get(timeout=10 * PATIENCE)
        return self

    def __exit__(self, *_: object) -> None:
        self.child.kill()
        self.child.wait()

    def read(self) -> None:
        for line in self.child.stdout or ():
            self.events.put(json.loads(line))

    def restart_from(self, verdicts: list[Json]) -> None:
        self.verdicts: defaultdict[tuple[str, str], list[Json]] = defaultdict(list)
        for verdict in verdicts:
            self.verdicts[verdict["file"], verdict["name"]].append(verdict)

    def take_update(self, seconds: float) -> bool:
        try:
            update = self.events.get(timeout=seconds)
        except queue.Empty:
            return False
        self.milliseconds.append(update["elapsed_ms"])
        for change in update["changed"]:
            namesakes = self.verdicts[change["file"], change["name"]]
            former = [
                (abs(it["line"] - change["line"]), at)
                for at, it in enumerate(namesakes)
                if it["level"] == change["before"]
            ]
            if former:
                del namesakes[min(former)[1]]
            if change["verdict"]:
                namesakes.append(change["verdict"])
        return True

    def differences(self, fresh: list[Json]) -> list[str]:
        def summarise(verdicts: Iterable[Json]) -> Counter[str]:
            # `watch` reports a change of certainty only for pure functions.
            return Counter(
                f"{it['file']} {it['name']} {it['level']} {sorted(effect_names(it))}"
                + ("?" if it["level"] in PURE and not it["certain"] else "")
                for it in verdicts
            )

        ours = summarise(it for namesakes in self.verdicts.values() for it in namesakes)
        theirs = summarise(fresh)
        return [f"watch has {it}" for it in ours - theirs] + [f"a fresh run has {it}" for it in theirs - ours]

    def resident_megabytes(self) -> float:
        while self.take_update(QUIET):
            pass
        return int(output_of(Path.cwd(), "ps", "-o", "rss=", "-p", str(self.child.pid))) / 1024


def replay_under_watch(clone: Clone) -> Json:
    clone.check_out(clone.commits[0])
    fresh = clone.ask("purity")[0]["functions"]
    differing = 0
    with Watch(clone, fresh) as watch:
        for commit in clone.commits[1:]:
            clone.check_out(commit)
            fresh = clone.ask("purity")[0]["functions"]
            while watch.take_update(0.1) or (watch.differences(fresh) and watch.take_update(PATIENCE)):
                pass
            differences = watch.differences(fresh)
            differing += bool(differences)
            for difference in differences:
                print(f"{commit[:10]}: {difference}", flush=True)
            watch.restart_from(fresh)
        megabytes = watch.resident_megabytes()
    with Watch(clone, fresh) as fresh_watch:
        fresh_megabytes = fresh_watch.resident_megabytes()
    return {
        "differing_commits": differing,
        "updates": len(watch.milliseconds),
        "median_update_ms": statistics.median(watch.milliseconds or [0]),
        "slowest_update_ms": max(watch.milliseconds, default=0),
        "megabytes": round(megabytes),
        "fresh_megabytes": round(fresh_megabytes),
        "memory_ratio": round(megabytes / fresh_megabytes, 2),
    }


def gains(old: Json, new: Json) -> frozenset[str]:
    with_latent = ("effects", "latent_effects")
    actual = effect_names(new) - effect_names(old)
    return actual | (effect_names(new, with_latent) - effect_names(old, with_latent))


def diff_faults(diff: Json, old: list[Json], new: list[Json]) -> Iterator[str]:
    """A function with one qualified name on each side must match exactly. The rest may have moved, and must add up."""
    counts = [Counter(it["name"] for it in side) for side in (old, new)]
    before = {it["name"]: it for it in old if counts[0][it["name"]] == counts[1][it["name"]] == 1}
    expected = {
        (name, was["level"], now["level"], gains(was, now), gains(now, was))
        for now in new
        if (was := before.get(name := now["name"]))
        and (was["level"] != now["level"] or gains(was, now) or gains(now, was))
    }
    reported = {
        (it["name"], it["before"], it["after"], frozenset(it["gained"]), frozenset(it["lost"]))
        for it in diff["changed"]
        if it["name"] in before
    }
    yield from (f"diff has {it}" for it in reported - expected)
    yield from (f"fresh runs have {it}" for it in expected - reported)

    def levels(functions: list[Json], field: str = "level") -> Counter[tuple[str, str]]:
        return Counter((it["name"].split("::")[-1], it[field]) for it in functions)

    came = levels(old) + levels(diff["added"]) + levels(diff["changed"], "after")
    went = levels(new) + levels(diff["removed"]) + levels(diff["changed"], "before")
    yield from (f"the levels do not add up for {it}" for it in (came - went) + (went - came))


def compare_diffs(clone: Clone) -> Json:
    clone.check_out(clone.commits[0])
    old = clone.ask("purity")[0]["functions"]
    totals: Counter[str] = Counter(differing_commits=0)
    ratios = []
    processor_ratios = []
    for commit in clone.commits[1:]:
        clone.check_out(commit)
        report, cold = clone.ask("purity")
        diff, cost = clone.ask("diff", "--base", "HEAD~1")
        faults = list(diff_faults(diff, old, report["functions"]))
        for fault in faults:
            print(f"{commit[:10]}: {fault}", flush=True)
        totals.update({field: len(diff[field]) for field in ("changed", "added", "removed", "dependencies")})
        totals.update(differing_commits=bool(faults), without_cause=sum(not it["cause"] for it in diff["changed"]))
        ratios.append(cost.wall_seconds / cold.wall_seconds)
        processor_ratios.append(cost.processor_seconds / cold.processor_seconds)
        old = report["functions"]
    return {
        **totals,
        "median_cold_runs": round(statistics.median(ratios), 2),
        "most_cold_runs": round(max(ratios), 2),
        "median_processor_cold_runs": round(statistics.median(processor_ratios), 2),
        "most_processor_cold_runs": round(max(processor_ratios), 2),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=("watch", "diff"))
    parser.add_argument("binary", type=Path)
    parser.add_argument("repository", help="anything that `git clone` takes")
    parser.add_argument("--commits", type=int, default=200)
    parser.add_argument("--fetch", action="store_true", help="first run `cargo fetch` for each version of Cargo.lock")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        clone = Clone(str(arguments.binary.resolve()), arguments.repository, Path(scratch) / "clone", arguments.commits)
        if len(clone.commits) < 2:
            sys.exit("there is nothing to replay: give a repository with a history, and --commits above 0")
        if arguments.fetch:
            clone.fetch_dependencies()
        figures = replay_under_watch(clone) if arguments.command == "watch" else compare_diffs(clone)
    print(json.dumps({"commits": len(clone.commits) - 1, **figures}))
    sys.exit(1 if figures["differing_commits"] else 0)


if __name__ == "__main__":
    main()
