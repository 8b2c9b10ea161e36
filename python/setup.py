"""Builds the C library, by its own build system, into the wheel.

EXEMPLAR_CONFIGURE holds more options for configure, such as --without-opencl, or
--enable-command to install the exemplar command too. With EXEMPLAR_SYSTEM_LIBRARY=1 nothing is
built, and the package loads the system's libexemplar.
"""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Debian 12's setuptools
    from wheel.bdist_wheel import bdist_wheel  # type: ignore[import-not-found, no-redef]

HERE = Path(__file__).resolve().parent
BUNDLES = os.environ.get("EXEMPLAR_SYSTEM_LIBRARY") != "1"
SWITCHES = shlex.split(os.environ.get("EXEMPLAR_CONFIGURE", ""))
HAS_COMMAND = BUNDLES and "--enable-command" in SWITCHES

# A source distribution carries the project's files in a folder of its own.
PROJECT = HERE / "project" if (HERE / "project").is_dir() else HERE.parent
FILES = "LICENSE", "Makefile.am", "configure.ac", "exemplar.pc.in", "exemplar-mpi.pc.in"
FOLDERS = "bench", "cl", "docs", "include", "m4", "src", "tests"


def copy_project(target: Path) -> None:
    """Without what a build in the source tree has left there."""
    built = shutil.ignore_patterns("*.o", "*.lo", "*.la", ".*", "__pycache__")
    target.mkdir(exist_ok=True)
    for name in FILES:
        shutil.copy(PROJECT / name, target)
    for name in FOLDERS:
        shutil.copytree(PROJECT / name, target / name, ignore=built)


def build_library(target: Path) -> None:
    if not shutil.which("autoreconf"):
        raise SystemExit("Building libexemplar needs the packages autoconf, automake and libtool.")
    switches = [
        "--disable-command",
        "--without-jansson",
        "--disable-static",
        "--disable-tests",
        "--without-mpi",
    ]
    goals = ["libexemplar.la", *(["exemplar"] if HAS_COMMAND else [])]
    with tempfile.TemporaryDirectory() as name:
        copy_project(Path(name))
        for command in (
            ["autoreconf", "-i"],
            ["./configure", "-q", "--disable-dependency-tracking", *switches, *SWITCHES],
            ["make", f"-j{os.cpu_count() or 1}", *goals],
        ):
            subprocess.run(command, cwd=name, check=True, env={"CFLAGS": "-O2", **os.environ})
        shutil.copy(Path(name) / ".libs" / target.name, target)
        if HAS_COMMAND:
            program = shutil.copy(Path(name) / ".libs" / "exemplar", target.parent)
            subprocess.run(["patchelf", "--set-rpath", "$ORIGIN", program], check=True)


class Build(build_py):
    def run(self) -> None:
        super().run()
        package = HERE if self.editable_mode else Path(self.build_lib)
        library = package / "exemplar" / "libexemplar.so.0"
        for built in library, library.with_name("exemplar"):
            built.unlink(missing_ok=True)
        if BUNDLES:
            build_library(library)


class Sources(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        copy_project(Path(base_dir) / "project")


class Native(Distribution):
    """The wheel is for one platform, if it holds the library."""

    def has_ext_modules(self) -> bool:
        return BUNDLES


class Wheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        """ctypes works with any Python."""
        return "py3", "none", super().get_tag()[2]


def scripts() -> list[str]:
    """A script keeps its file's name, so that must be the command's."""
    if not HAS_COMMAND:
        return []
    (HERE / "build").mkdir(exist_ok=True)
    shutil.copy(HERE / "command.py", HERE / "build" / "exemplar")
    return ["build/exemplar"]


setup(
    scripts=scripts(),
    version=re.findall(r"AC_INIT.*\[([\d.]+)\]", (PROJECT / "configure.ac").read_text())[0],
    long_description=(PROJECT / "docs" / "python.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    distclass=Native,
    cmdclass={"build_py": Build, "sdist": Sources, "bdist_wheel": Wheel},
)
