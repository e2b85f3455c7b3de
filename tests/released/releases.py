"""The released commits, and their files."""

import compileall
import os
import shutil
import subprocess
from pathlib import Path

RELEASES = {
    "0.1.0": "ed34a5b4749557993301761739850d994c7b103b",
    "0.2.0": "75c2af247e643b86b6ebb73d39e46871a8168959",
}
ROOT = Path(__file__).parents[2]


def is_in_history(commit):
    command = ["git", "cat-file", "-e", f"{commit}^{{commit}}"]
    return bool(shutil.which("git")) and subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


def extract(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    for sources in source_folders(Path(folder)):  # many processes will import them
        compileall.compile_dir(sources, quiet=1)
    return Path(folder)


def source_folders(tree):
    return [tree / name for name in ("shared", "services", "workers")]


def python_path(tree, *more):
    """The PYTHONPATH under which a process runs that tree's code, and not what is installed."""
    return os.pathsep.join(map(str, [*source_folders(tree), *more]))
