"""Joins the sources of each folder into one unit for clang-tidy, writes their compile commands and prints their paths.

usage: lint_units.py COMPILE_COMMANDS OUTPUT_FOLDER SOURCE_FOLDER...
"""
import json
import re
import sys
from pathlib import Path


def read_flags(database: Path) -> dict[Path, str]:
    """The compiler and flags for each source. CMake's own joined units are taken apart."""
    flags = {}
    for entry in json.loads(database.read_text()):
        file = Path(entry["file"])
        parts = re.findall(r'#include "(.*)"', file.read_text()) if file.parent.name == "Unity" else [file]
        flags.update({Path(part): entry["command"].split(" -o ")[0] for part in parts})
    return flags


def main(database: Path, output: Path, folders: list[Path]) -> None:
    units: dict[tuple[Path, str], list[Path]] = {}
    for source, flags in read_flags(database).items():
        if any(source.is_relative_to(folder) for folder in folders):
            # A Highway source includes itself once for each target, and fuzz targets share one name.
            alone = re.search("foreach_target.h|LLVMFuzzerTestOneInput", source.read_text())
            units.setdefault((source if alone else source.parent, flags), []).append(source)
    commands = []
    for number, ((place, flags), sources) in enumerate(units.items()):
        unit = output / f"{place.stem}_{number}.cpp"
        unit.write_text("".join(f'#include "{source}"\n' for source in sources))
        command = f"{flags} -Wno-error -Wno-unknown-warning-option -DHWY_COMPILE_ONLY_STATIC -c {unit}"
        commands.append({"directory": str(database.parent.resolve()), "file": str(unit), "command": command})
    (output / "compile_commands.json").write_text(json.dumps(commands))
    print("\n".join(command["file"] for command in commands))


main(Path(sys.argv[1]), Path(sys.argv[2]), [Path(folder).resolve() for folder in sys.argv[3:]])
