#!/usr/bin/env python3
"""label.py PACKAGE_FOLDER: print, as JSON, what rustc's own output shows about a library's functions.

  effect    it reaches I/O, a clock, the environment or a thread by direct calls in the LLVM IR,
            or its MIR stores through a `&mut` parameter, itself or through a callee
  none      it is not generic, takes nothing writable, and all that it can reach in the LLVM IR is free of
            indirect calls, atomics, cells and mutable globals
  closures  each closure's captures and their modes, from the MIR

Functions that fit neither rule get no label. This builds the package, so use it on code that you trust.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

FLAGS = (
    "--cap-lints=allow -Clink-dead-code -Cdebuginfo=1 -Ccodegen-units=1 --emit=llvm-ir,mir -Zmir-include-spans=yes "
    "-Zmir-opt-level=0 -Ztrim-diagnostic-paths=no -Zshare-generics=no -Zinline-mir=no"
)
EFFECTFUL = re.compile(
    r"^<?(std::(io::stdio::(_e?print$|Std(out|err|in)\b.* as std::io::(Write|Read)>)|fs::(read|write|OpenOptions>::_open|"
    r"File as std::io|File>::(metadata|sync|set_)|DirBuilder>::_create)|sys::fs::(\w+$|unix::(stat|lstat|readdir|unlink|rename)$)|"
    r"env::(_var|_var_os|current_dir|current_exe|args|args_os|vars|vars_os|temp_dir)$|"
    r"path::Path>::(is_dir|is_file|is_symlink)$|time::(Instant|SystemTime)>::(now|elapsed)$|"
    r"process::(exit$|Command>::(spawn|output|status)$)|thread::(\w+::)?(sleep|park)$))"
)
HARMLESS = re.compile(
    r"^(llvm\.(?!.*thread)|mem(cmp|cpy|chr)$|bcmp$|__rustc::__rust_(alloc|dealloc|realloc|no_alloc)|rust_eh_personality$)"
    r"|^[<&*\[(]*(core::|alloc::|(str|char|bool|[iuf]\d+|[iu]size)\b)"
)
SHARED_STATE = re.compile(r"core::(cell|sync::atomic)::|alloc::(rc|sync)::|_volatile")
STD_WRITERS = re.compile(
    r"^std::(vec::Vec|string::String|collections::\w+)::(push|push_str|push_back|pop|insert|remove|clear|truncate|"
    r"extend_from_slice)$|^std::(mem::(replace|take|swap)|option::Option::take)$"
)
SYMBOL = re.compile(r'@("[^"]+"|[\w.$]+)')
SPAN = re.compile(r" at (\S+\.rs):(\d+):(\d+)")
MODES = ["by_ref", "by_mut_ref", "by_value"]

Edges = defaultdict[str, set[str]]
Place = tuple[str, int, str]  # a function's file, line and name
Lend = tuple[str, str, str]  # a parameter, the callee that it is lent to, and the callee's parameter


def must(found: re.Match[str] | None) -> re.Match[str]:
    if found is None:
        sys.exit("rustc's output has a form that this script does not know; it is written for Rust 1.95")
    return found


def build(package: Path, target: str) -> tuple[Path, str]:
    host = must(re.search(r"host: (\S+)", subprocess.check_output(["rustc", "-vV"], text=True)))[1]
    env = {**os.environ, "RUSTC_BOOTSTRAP": "1", "RUSTFLAGS": FLAGS, "CARGO_INCREMENTAL": "0"}
    call = ["cargo", "build", "-q", "--lib", "--target", host, "--target-dir", target, "--message-format=json"]
    printed = subprocess.check_output(call, cwd=package, env=env, text=True).splitlines()
    own = [
        m
        for m in map(json.loads, printed)
        if m.get("manifest_path") == str(package / "Cargo.toml") and "filenames" in m
    ]
    stem = next(Path(f).stem[3:] for f in own[-1]["filenames"] if f.endswith(".rmeta"))
    return Path(target, host, "debug", "deps"), stem


class CallGraph:
    """The monomorphic call graph of a crate and its dependencies."""

    def __init__(self, folder: Path, stem: str) -> None:
        self.names: dict[str, str] = {}
        self.calls: Edges = defaultdict(set)
        self.mentions: Edges = defaultdict(set)
        self.defined: set[str] = set()
        self.opaque: set[str] = set()
        self.places: dict[Place, str] = {}
        for module in sorted(folder.glob("*.ll")):
            self.read(module, own=module.stem == stem)

    def read(self, module: Path, own: bool) -> None:
        def symbols(text: str) -> list[str]:
            return [
                s if s.startswith(("_R", '"_R', "_ZN", '"_ZN')) or s not in private else module.stem + s
                for s in SYMBOL.findall(text)
            ]

        lines = module.read_text().splitlines()
        private = {must(SYMBOL.match(line))[1] for line in lines if line.startswith("@") and " private " in line}
        comment, files, programs, debug = "", {}, {}, {}
        current: str | None = None
        for line in lines:
            if line.startswith("; ") and not line.startswith("; Function Attrs"):
                comment = line[2:] if current is None else comment
            elif line.startswith(("define ", "declare ")):
                symbol = symbols(line)[0]
                self.names[symbol] = comment if "_R" in symbol[:3] or "_ZN" in symbol[:4] else symbol
                if line.startswith("define "):
                    current = symbol
                    self.defined.add(symbol)
                    if found := re.search(r"!dbg (!\d+)", line):
                        debug[symbol] = found[1]
            elif line == "}":
                current = None
            elif current and not line.lstrip().startswith((";", "#dbg")):
                self.read_instruction(current, line, symbols(line))
            elif line.startswith("@"):
                symbol, *rest = symbols(line)
                self.mentions[symbol].update(rest)
                if " constant " in line[:400]:
                    self.defined.add(symbol)
                    self.names[symbol] = ""
            elif own and (found := re.match(r'(!\d+) = !DIFile\(filename: "([^"]*)"', line)):
                files[found[1]] = found[2]
            elif own and (
                found := re.match(r'(!\d+) = distinct !DISubprogram\(name: "(\w+)".* file: (!\d+), line: (\d+)', line)
            ):
                programs[found[1]] = found.groups()[1:]
        for symbol, node in debug.items():
            if node in programs:
                name, file, line = programs[node]
                self.places[os.path.normpath(files[file]), int(line), name] = symbol

    def read_instruction(self, function: str, line: str, symbols: list[str]) -> None:
        self.mentions[function].update(symbols)
        if re.search(r"\b(call|invoke) ", line):
            callee = re.search(r'([@%])("[^"]+"|[\w.$]+)\(', line)
            if callee and callee[1] == "@":
                self.calls[function].add(callee[2])
            else:
                self.opaque.add(function)
        if re.search(r"\b(atomicrmw|cmpxchg|atomic|volatile)\b", line):
            self.opaque.add(function)

    def spread(self, seeds: set[str], edges: Edges) -> dict[str, str]:
        """Maps everything that reaches a seed to that seed."""
        callers = defaultdict(list)
        for caller, callees in edges.items():
            for callee in callees:
                callers[callee].append(caller)
        reached, work = {seed: seed for seed in seeds}, sorted(seeds)
        for symbol in work:
            for caller in callers[symbol]:
                if caller not in reached:
                    reached[caller] = reached[symbol]
                    work.append(caller)
        return reached

    def effectful(self) -> dict[str, str]:
        seeds = {s for s, name in self.names.items() if EFFECTFUL.search(name)}
        return {s: self.names[seed] for s, seed in self.spread(seeds, self.calls).items()}

    def doubtful(self) -> dict[str, str]:
        everything = {s for symbols in self.mentions.values() for s in symbols}
        unknown = {s for s in everything - self.defined if not HARMLESS.search(self.names.get(s, "?"))}
        shared = {s for s, name in self.names.items() if SHARED_STATE.search(name)}
        return self.spread(unknown | shared | self.opaque, self.mentions)


def without_generics(path: str) -> str:
    while (shorter := re.sub(r"(::)?<[^<>]*>", "", path)) != path:
        path = shorter
    return path


class Sources:
    def __init__(self, package: Path) -> None:
        self.package = package
        self.known: dict[str, list[str]] = {}

    def lines(self, file: str) -> list[str]:
        if file not in self.known:
            self.known[file] = self.read(file)
        return self.known[file]

    def read(self, file: str) -> list[str]:
        """A file's lines, with `macro_rules!` bodies blanked: their code has no one place."""
        if os.path.isabs(file) or not (self.package / file).is_file():
            return []
        lines, closing = [], None
        for line in (self.package / file).read_text().split("\n"):
            if closing is None and (found := re.match(r"(\s*)macro_rules!.*[{(]\s*$", line)):
                closing = re.compile(found[1] + r"[})]")
            lines.append(line if closing is None else "")
            if closing and closing.match(line):
                closing = None
        return lines

    def function_line(self, file: str, name: str, last: int) -> int | None:
        lines = self.lines(file)
        return next(
            (
                n
                for n in range(min(last, len(lines)), max(last - 40, 0), -1)
                if re.search(rf"\bfn {name}\b", lines[n - 1])
            ),
            None,
        )


def mir_bodies(text: str) -> Iterator[tuple[str, str, list[str]]]:
    for block in re.findall(r"^fn .*?^}", text, re.DOTALL | re.MULTILINE):
        header, *lines = block.split("\n")
        path, signature = must(re.match(r"fn (.*?)(\((?:_1: |\)).*) \{$", header)).groups()
        yield path, signature.rsplit(") -> ", 1)[0], lines


def argument_writes(signature: str, lines: list[str]) -> tuple[set[str], set[Lend]]:
    """Whether the body stores through a `&mut` parameter, and the (callee, position) pairs that it lends one to."""
    borrowed = set(re.findall(r"(_\d+): &mut ", signature))
    code = [line.split(" // ")[0].strip() for line in lines]
    borrowed -= {m[1] for line in code if (m := re.match(r"(_\d+) = ", line))}
    roots = {local: local for local in borrowed}
    stores, lends = set(), set()
    for line in code:
        if (found := re.match(r"(_\d+) = &mut \(*\*(_\d+)\)", line)) and found[2] in roots:
            roots[found[1]] = roots[found[2]]
        elif (found := re.match(r"\(+\*(_\d+)\)[^=]* = ", line)) and found[1] in roots:
            stores.add(roots[found[1]])
        elif found := re.match(r"_\d+ = ([\w].*?)\(((?:move|copy|const) .*)\) -> ", line):
            for position, argument in enumerate(found[2].split(", "), 1):
                if argument[5:] in roots:
                    lends.add((roots[argument[5:]], without_generics(found[1]), f"_{position}"))
    return stores, lends


def captures(lines: list[str]) -> dict[str, str]:
    found: dict[str, int] = {}
    for name, place in re.findall(r"^    debug (\w+) => (.*?);\s+//", "\n".join(lines), re.MULTILINE):
        if re.match(r"\(.*\b_1\b", place):
            mode = (
                2
                if not re.match(r"\(\*\((\(\*_1\)|_1)\.\d+: &", place)
                else int(bool(re.search(r"\.\d+: &mut ", place)))
            )
            root = re.sub(r"(?<=\w)__.*", "", name)
            found[root] = max(found.get(root, 0), mode)
    return {name: MODES[mode] for name, mode in sorted(found.items())}


def label(package: Path, folder: Path, stem: str) -> dict[str, object]:
    graph, sources = CallGraph(folder, stem), Sources(package)
    effectful, doubtful = graph.effectful(), graph.doubtful()
    functions: dict[Place, tuple[str, set[str], set[Lend]]] = {}
    by_path: defaultdict[str, set[Place]] = defaultdict(set)
    closures = {}
    for path, signature, lines in mir_bodies((folder / f"{stem}.mir").read_text()):
        name = path.rsplit("::", 1)[-1]
        if name.startswith("{closure"):
            if found := re.match(r"\(_1: (?:&|&mut )?\{closure@(\S+\.rs):(\d+):(\d+)", signature):
                file, line, column = os.path.normpath(found[1]), int(found[2]), int(found[3])
                text = "".join(sources.lines(file)[line - 1 : line])[column - 1 :]
                if text.startswith(("|", "move")):
                    closures[file, line, column] = captures(lines)
            continue
        span = next((SPAN.search(line) for line in lines if "return place" in line), None)
        if span and (name_line := sources.function_line(os.path.normpath(span[1]), name, int(span[2]))):
            place = (os.path.normpath(span[1]), name_line, name)
            functions[place] = (signature, *argument_writes(signature, lines))
            receiver = re.match(r"\(_1: &mut ([\w:]+)", signature)
            trait_impl = (impl := re.search(r"<impl at (\S+):(\d+):", path)) and " for " in "".join(
                sources.lines(os.path.normpath(impl[1]))[int(impl[2]) - 1 : int(impl[2]) + 1]
            )
            if not trait_impl:
                by_path[f"{receiver[1]}::{name}" if impl and receiver else path].add(place)

    changed = True
    while changed:
        changed = False
        for _, stores, lends in functions.values():
            for root, callee, position in lends:
                targets = by_path.get(callee, set())
                writes = len(targets) == 1 and position in functions[next(iter(targets))][1]
                if root not in stores and (writes or (STD_WRITERS.search(callee) and position == "_1")):
                    stores.add(root)
                    changed = True

    rows = []
    for place, (signature, stores, _) in sorted(functions.items()):
        symbol = graph.places.get(place)
        by_value = [t for t in re.split(r",? ?_\d+: ", signature)[1:] if not t.startswith("&")]
        writable = re.search(r"&mut |\*mut |\*const |dyn |fn\(", signature) or any("<'" in t for t in by_value)
        if symbol and symbol in effectful:
            rows.append([*place, "effect", effectful[symbol]])
        elif stores:
            rows.append([*place, "effect", "writes through a parameter"])
        elif symbol and symbol not in doubtful and not writable:
            rows.append([*place, "none", ""])
    return {"functions": rows, "closures": [[*place, found] for place, found in sorted(closures.items())]}


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    package = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as target:
        labels = label(package, *build(package, target))
    print(json.dumps(labels, separators=(",", ":")).replace("],[", "],\n["))


if __name__ == "__main__":
    main()
