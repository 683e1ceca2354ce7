"""Build and import the benchmarks' own Cython modules, against the engine's headers."""

import importlib
import sys
from pathlib import Path
from types import ModuleType

from Cython.Build import cythonize
from setuptools import Distribution, Extension

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build" / "benchmarks"


def load(source: Path) -> ModuleType:
    name = f"detuf_{source.stem}"
    extension = Extension(
        name,
        [str(source)],
        include_dirs=[str(ROOT / "nx_detuf" / "_core")],
        extra_compile_args=["-O3", "-g0", "-w"],
    )
    modules = cythonize(
        [extension],
        build_dir=str(BUILD),
        include_path=[str(ROOT)],
        compiler_directives={"boundscheck": False, "wraparound": False, "cdivision": True},
        quiet=True,
    )
    command = Distribution({"ext_modules": modules}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(BUILD)
    command.ensure_finalized()
    command.run()
    sys.path.insert(0, str(BUILD))
    importlib.invalidate_caches()
    return importlib.import_module(name)
