"""Compile the kernels where there is a C compiler, and ship the lexicons inside the package."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Distribution, Extension, find_packages, setup
from setuptools.command.build_ext import build_ext


def kernels():
    """A kernel is a module with a .pxd file beside it."""
    if os.environ.get("TFS_NO_COMPILE"):
        return []
    checked = bool(os.environ.get("TFS_CHECK_BOUNDS"))
    extensions = cythonize(
        [
            Extension(".".join(path.with_suffix("").parts), [str(path.with_suffix(".py"))])
            for path in sorted(Path("tfs").rglob("*.pxd"))
        ],
        build_dir="build/checked" if checked else "build/kernels",
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "boundscheck": checked,
            "wraparound": False,
            "initializedcheck": checked,
            "cdivision": True,
        },
    )
    for extension in extensions:
        # Without a compiler the install goes on, and the .py file runs as it stands.
        extension.optional = True
        if os.name == "posix":  # quicker to build than Python's own -O3 -g
            extension.extra_compile_args = ["-O2", "-g0"]
    return extensions


class BuildAndPrecompile(build_ext):
    def run(self):
        """If precompiling fails, a shipped lexicon is compiled on first use like any other."""
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        if self.editable_mode or not self.inplace:
            with tempfile.TemporaryDirectory() as cache:
                subprocess.run(
                    [sys.executable, "-B", "-m", "tfs.compiler.precompile"],
                    cwd="." if self.inplace else self.build_lib,
                    env={**os.environ, "TFS_CACHE_DIR": cache},
                )


class AlwaysBuilt(Distribution):
    def has_ext_modules(self):
        """Setuptools would skip build_ext, and so the lexicons, under TFS_NO_COMPILE."""
        return True


def write_parse_tables():
    """Lark takes longer to make them than a large lexicon takes to compile."""
    sys.path.insert(0, str(Path(__file__).parent))
    from tfs.syntax.grammars import write_tables

    write_tables()


write_parse_tables()
setup(
    packages=[*find_packages(include=["tfs", "tfs.*"]), "tfs.lexicons"],
    package_dir={"tfs.lexicons": "lexicons"},
    package_data={
        "": ["*.lark", "*.pxd", "*.table", "*.css", "py.typed"],
        "tfs.lexicons": ["**/*.tdl", "**/*.tsv"],
        "tfs.web": ["templates/*.html", "static/*"],
    },
    include_package_data=False,
    distclass=AlwaysBuilt,
    cmdclass={"build_ext": BuildAndPrecompile},
    ext_modules=kernels(),
)
