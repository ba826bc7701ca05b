"""Finding the ``kindred`` program."""

import os
import shutil
import sys
from pathlib import Path

from ._errors import KindredError

HOW_TO_GET_IT = (
    "Install Kindred's desktop app or its npm package (see docs/installing.md in its repository), "
    "or set the environment variable KINDRED to the program's path."
)


def find_program() -> list[str]:
    """The start of a command that runs Kindred."""
    named = os.environ.get("KINDRED")
    if named:
        return _named(os.path.expanduser(named))
    found = shutil.which("kindred") or next(filter(Path.is_file, _installed()), None)
    if found is None:
        raise KindredError(f"The kindred program was not found. {HOW_TO_GET_IT}")
    return [str(found)]


def _named(path: str) -> list[str]:
    # A clone's dist/cli.js, which Windows cannot start by itself.
    if path.endswith(".js") and os.path.isfile(path):
        return [shutil.which("node") or "node", os.path.abspath(path)]
    found = shutil.which(path)
    if found is None:
        raise KindredError(f"KINDRED is {path!r}, which is not a program. {HOW_TO_GET_IT}")
    return [found]


def _installed() -> list[Path]:
    """A program that was started from the desktop seldom has the shell's PATH."""
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        folders = [home / "AppData/Local/Programs", Path(os.environ.get("ProgramFiles", home))]
        return [folder / "Kindred/resources/bin/kindred.cmd" for folder in folders]
    if sys.platform == "darwin":
        app = "Applications/Kindred.app/Contents/Resources/bin/kindred"
        return [Path("/", app), home / app]
    return [Path("/opt/Kindred/resources/bin/kindred"), home / ".local/bin/kindred"]
