"""Compile the kernels where there is a C compiler, and ship the lexicons inside the package."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup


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
    return extensions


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
    ext_modules=kernels(),
)
