"""For the Dockerfile: drop from this virtual environment what the service never reads, and compile the rest."""

import compileall
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

PACKAGES = Path(sysconfig.get_path("purelib"))
_FOR_COMPILERS = (".a", ".c", ".cpp", ".h", ".hpp", ".pxd", ".pyi", ".pyx")
_PYTHON_2 = "olefile/olefile2.py"  # in olefile's wheel, but never imported
_SOURCE_TIME_S = 946_684_800


def _remove_unused() -> None:
    for folder in sorted(PACKAGES.glob("*/**/tests"), reverse=True):
        shutil.rmtree(folder)
    for path in list(PACKAGES.rglob("*")):
        is_notice = path.relative_to(PACKAGES).parts[0].endswith(".dist-info")
        if path.suffix in _FOR_COMPILERS and path.is_file() and not is_notice:
            path.unlink()
    (PACKAGES / _PYTHON_2).unlink(missing_ok=True)


def _remove_unused_locales() -> None:
    """Babel only reads our translations, so it needs only their languages."""
    languages = {"root", "en"}
    for translation in PACKAGES.glob("withstand*/**/locales/*.po"):
        languages.add(translation.stem.partition("-")[0])
    for path in list(PACKAGES.glob("babel/locale-data/*.dat")):
        if path.stem.partition("_")[0] not in languages:
            path.unlink()


def _strip_symbols() -> None:
    """Only Python's extension modules: the libraries in `.libs` gain little, and their wheels have rewritten them."""
    for path in list(PACKAGES.rglob("*.so")):
        if path.parent.name.endswith(".libs"):
            continue
        stripped = path.with_suffix(".stripped")
        subprocess.run(["strip", "--strip-unneeded", "-o", stripped, path], check=True)
        # strip can misalign a file that patchelf has changed, and then the loader refuses it.
        if subprocess.run(["ldd", stripped], capture_output=True, check=False).returncode == 0:
            stripped.replace(path)
        else:
            stripped.unlink()


def _compile() -> bool:
    # numba's cache is tied to each source file's time, which an image keeps only to the second.
    for path in PACKAGES.rglob("*.py"):
        os.utime(path, (_SOURCE_TIME_S, _SOURCE_TIME_S))
    return bool(compileall.compile_dir(PACKAGES, quiet=1, force=True, workers=0))


if __name__ == "__main__":
    if sys.prefix != "/opt/withstand":
        sys.exit("This deletes installed files. It is for the image's virtual environment only.")
    _remove_unused()
    _remove_unused_locales()
    _strip_symbols()
    sys.exit(0 if _compile() else 1)
