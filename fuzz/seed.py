#!/usr/bin/env python3
"""Fills fuzz/corpus/ from the marked cases and from the macros of the library models."""

import re
from collections.abc import Iterator
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
CASES = FUZZ.parent / "tests" / "cases"
MODELS = FUZZ.parent / "src" / "lang" / "rust" / "models"
MACRO = re.compile(r"^macro_rules! (\w+) \{(.*?\}$|\n(?s:.*?)^\})", re.MULTILINE)


def rust_texts(folder: Path) -> list[str]:
    return [re.sub(r" *//~ .*", "", path.read_text()) for path in sorted(folder.rglob("*.rs"))]


def macro_inputs(text: str) -> Iterator[str]:
    """Each macro of a file with its calls, as the `macros` target reads them."""
    for name, rules in MACRO.findall(text):
        calls = re.findall(rf"\b{name}!\((.*)\)", MACRO.sub("", text)) or ["x", '"{}", x + 1', "x, [1, 2]; y => u8"]
        yield rules[:-1].replace(f"{name}!", "m!") + "\n---\n" + "\n".join(calls)


def main() -> None:
    cases = rust_texts(CASES)
    macros = [seed for text in cases + rust_texts(MODELS) for seed in macro_inputs(text)]
    for target, seeds in (("lowering", cases), ("macros", macros)):
        folder = FUZZ / "corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / f"seed-{number}").write_text(seed)
        print(f"{target}: {len(seeds)} seeds")


if __name__ == "__main__":
    main()
