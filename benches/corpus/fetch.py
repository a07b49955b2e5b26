#!/usr/bin/env python3
"""fetch.py FOLDER [LIST]: lay out real crates from crates.io to measure on.

LIST (default: crates.txt, beside this script) has lines of `GROUP NAME VERSION`. The group `large` becomes one Cargo
workspace, FOLDER/large; every other crate becomes FOLDER/NAME. Their dependencies are fetched, not built.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

TEST_ONLY = re.compile(
    r"^\[+(?:(?:target\.[^\n]*\.)?dev-dependencies|profile|test\]|bench\]|example\])[^\n]*\n(?:(?!\[).*\n)*",
    re.MULTILINE,
)


def unpack(name: str, version: str, into: Path) -> None:
    registry = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"), "registry", "src")
    subprocess.run(["cargo", "info", "-q", f"{name}@{version}"], cwd="/", check=True, stdout=subprocess.DEVNULL)
    shutil.copytree(next(registry.glob(f"*/{name}-{version}")), into)
    for folder in ("tests", "benches", "examples"):
        shutil.rmtree(into / folder, ignore_errors=True)
    # Cargo would refuse to fetch without the toolchain that a crate pins.
    for pin in into.glob("rust-toolchain*"):
        pin.unlink()
    manifest = into / "Cargo.toml"
    manifest.write_text(TEST_ONLY.sub("", manifest.read_text()))


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    folder = Path(sys.argv[1]).resolve()
    listing = Path(sys.argv[2]) if len(sys.argv) == 3 else Path(__file__).parent / "crates.txt"
    roots = set()
    for group, name, version, *_ in map(str.split, listing.read_text().splitlines()):
        into = folder / "large" / name if group == "large" else folder / name
        if not into.exists():
            unpack(name, version, into)
            roots.add(into.parent if group == "large" else into)
    for root in sorted(roots):
        if root == folder / "large":
            members = sorted(member.parent.name for member in root.glob("*/Cargo.toml"))
            (root / "Cargo.toml").write_text(f'[workspace]\nresolver = "3"\nmembers = {members}\n'.replace("'", '"'))
        if subprocess.run(["cargo", "fetch", "-q"], cwd=root, capture_output=True, check=False).returncode != 0:
            # A published lock file can name a version that has since been withdrawn.
            (root / "Cargo.lock").unlink(missing_ok=True)
            subprocess.run(["cargo", "fetch", "-q"], cwd=root, check=True)


if __name__ == "__main__":
    main()
