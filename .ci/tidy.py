"""Runs clang-tidy on the sources of each folder as one unit, since it spends its time in the headers that they share.

A unit that has passed is skipped until its flags, the checks or a file of ours that it includes change.

usage: tidy.py COMPILE_COMMANDS SOURCE_FOLDER...
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "scancast-tidy")
# Older versions search the libraries' headers too, which takes three times as long.
TIDY = "clang-tidy-22"


@dataclass
class Unit:
    flags: str
    sources: set[Path]


def included(file: Path) -> list[str]:
    return re.findall(r'#include "(.*)"', file.read_text())


def read_units(database: Path, folders: list[Path]) -> list[Unit]:
    """CMake's own joined units are taken apart, so that the result is the same with and without them."""
    units: dict[tuple[Path, str], Unit] = {}
    for entry in json.loads(database.read_text()):
        file, flags = Path(entry["file"]), entry["command"].split(" -o ")[0].split(" ", 1)[1]
        for source in map(Path, included(file)) if file.parent.name == "Unity" else [file]:
            if any(source.is_relative_to(folder) for folder in folders):
                # A Highway source includes itself once for each target, and programs share their entry's name.
                alone = re.search(r"foreach_target.h|LLVMFuzzerTestOneInput|\bint main\(", source.read_text())
                units.setdefault((source if alone else source.parent, flags), Unit(flags, set())).sources.add(source)
    return list(units.values())


def fingerprint(unit: Unit) -> str:
    files, waiting = {ROOT / ".clang-tidy", Path(__file__).resolve()}, list(unit.sources)
    while waiting:
        if (file := waiting.pop()) not in files and file.exists():
            files.add(file)
            waiting += [folder / name for name in included(file) for folder in (ROOT, file.parent)]
    texts = [unit.flags.replace(str(ROOT), "").replace(" -Werror", ""), *(file.read_text() for file in sorted(files))]
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


def passes(unit: Unit) -> bool:
    mark = PASSED / fingerprint(unit)
    if mark.exists():
        return True
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.writelines(f'#include "{source}"\n' for source in sorted(unit.sources))
        joined.flush()
        done = subprocess.run(
            [TIDY, "--quiet", f"--config-file={ROOT}/.clang-tidy",
             f"--header-filter=^{re.escape(str(ROOT))}/(core|protocol|server|web|tests)/", joined.name, "--",
             *shlex.split(unit.flags), "-Wno-error", "-Wno-unknown-warning-option", "-DHWY_COMPILE_ONLY_STATIC"],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode != 0:
        print(done.stdout, flush=True)
        return False
    mark.touch()
    return True


def main(database: Path, folders: list[Path]) -> int:
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(int(os.environ.get("LINT_JOBS", os.cpu_count() or 1))) as pool:
        results = list(pool.map(passes, read_units(database, folders)))
    print(f"clang-tidy: {sum(results)} of {len(results)} units are clean")
    return 0 if results and all(results) else 1


sys.exit(main(Path(sys.argv[1]), [Path(folder).resolve() for folder in sys.argv[2:]]))
