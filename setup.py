"""Compile the Cython modules. All other metadata is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# NX_DETUF_SANITIZE=address,undefined (or thread) makes a checked build: see tools/sanitize.
SANITIZE = os.environ.get("NX_DETUF_SANITIZE", "")
# NX_DETUF_OPTIMIZE=1 compiles in under half the time, for a build that is not to be timed.
OPTIMIZE = os.environ.get("NX_DETUF_OPTIMIZE", "3")
# NX_DETUF_COMPILE=0 installs only the metadata, for tools/common.sh, which compiles in place.
COMPILE = os.environ.get("NX_DETUF_COMPILE") != "0"
HEADERS = sorted(Path("nx_detuf").rglob("*.h"))

if SANITIZE:
    link_args = [f"-fsanitize={SANITIZE}"]
    compile_args = [*link_args, "-O1", "-g", "-fno-sanitize-recover=all", "-fno-wrapv", "-UNDEBUG"]
else:
    link_args = []
    compile_args = [] if sys.platform == "win32" else [f"-O{OPTIMIZE}", "-g0"]

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        include_dirs=[header.parent.as_posix() for header in HEADERS],
        depends=[header.as_posix() for header in HEADERS],
        extra_compile_args=compile_args,
        extra_link_args=link_args,
    )
    for path in sorted(Path("nx_detuf").rglob("*.pyx"))
    if COMPILE
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if SANITIZE else "build/cython",
        include_path=["."],
        compiler_directives={
            "language_level": 3,
            "boundscheck": bool(SANITIZE),
            "initializedcheck": bool(SANITIZE),
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={
        # A module is rebuilt only if its sources have changed, so each setting has its own folder.
        "build": {"build_base": f"build/{SANITIZE or f'O{OPTIMIZE}'}"},
        "build_ext": {"parallel": os.cpu_count()},
    },
)
