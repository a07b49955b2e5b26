#!/usr/bin/env python3
"""Fills fuzz/corpus/ from the marked cases, the macros of the models and the examples of the docs."""

import re
from collections.abc import Iterator
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
CASES = FUZZ.parent / "tests" / "cases"
MODELS = FUZZ.parent / "models"
DOCS = FUZZ.parent / "docs"
ENDINGS = ("rs", "py", "ts", "go", "java", "kt", "cs", "swift")
MACRO = re.compile(r"^macro_rules! (\w+) \{(.*?\}$|\n(?s:.*?)^\})", re.MULTILINE)

# Short inputs run fast, and a mutation is more likely to matter in them.
SEED_BYTES = 600


def texts(folder: Path, pattern: str) -> list[str]:
    paths = sorted(folder.rglob(pattern))
    return [re.sub(r" *(//|#)~ .*", "", path.read_text(errors="replace")) for path in paths]


def pieces(text: str) -> Iterator[str]:
    """Runs of whole paragraphs. Those from inside a class are put in one, unless they are Python."""
    piece = ""
    for paragraph in [*text.split("\n\n"), " " * SEED_BYTES]:
        if piece and len(piece) + len(paragraph) > SEED_BYTES:
            is_member = piece.startswith(" ") and "{" in piece
            yield f"class A {{\n{piece}}}\n" if is_member else piece
            piece = ""
        piece += paragraph + "\n"


def macro_inputs(text: str) -> Iterator[str]:
    """Each macro of a file with its calls, as the `macros` target reads them."""
    for name, rules in MACRO.findall(text):
        calls = re.findall(rf"\b{name}!\((.*)\)", MACRO.sub("", text)) or ["x", '"{}", x + 1', "x, [1, 2]; y => u8"]
        yield rules[:-1].replace(f"{name}!", "m!") + "\n---\n" + "\n".join(calls)


def package_input(manifest: Path) -> str:
    """A package's files, as the `manifests` target reads them."""
    folder = manifest.parent
    member = next(iter(sorted(folder.glob("*/Cargo.toml"))), folder / "none")
    paths = (manifest, member, folder / "Cargo.lock", folder / ".cargo" / "config.toml")
    files = "\n---\n".join(path.read_text() if path.exists() else "" for path in paths)
    return files.replace(f'"{member.parent.name}"', '"member"')


def examples(language: str) -> list[str]:
    fence = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [example for page in texts(DOCS, "*.md") for example in fence.findall(page)]


def main() -> None:
    corpora = {ending: [seed for text in texts(CASES, f"*.{ending}") for seed in pieces(text)] for ending in ENDINGS}
    corpora["js"] = corpora["tsx"] = corpora["ts"]
    rust = texts(CASES, "*.rs") + texts(MODELS, "*.rs")
    corpora["macros"] = [seed for text in rust for seed in macro_inputs(text) if len(seed) <= SEED_BYTES]
    corpora["config"] = texts(CASES, "purelens.toml") + examples("toml")
    corpora["baseline"] = [(FUZZ / "baseline.seed").read_text()]
    corpora["manifests"] = [package_input(path) for path in sorted(CASES.rglob("Cargo.toml"))]
    corpora["manifests"].append((FUZZ / "manifests.seed").read_text())
    for name, seeds in corpora.items():
        folder = FUZZ / "corpus" / name
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / f"seed-{number}").write_text(seed)
        print(f"{name}: {len(seeds)} seeds")


if __name__ == "__main__":
    main()
