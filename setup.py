"""Compiles each src/_core/FAMILY/*.pyx into journeys._core.FAMILY, against the stable ABI."""

import os
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("src/_core")
# One copy of Cython's memoryview code, which would otherwise be most of every module.
RUNTIME = "journeys._core.runtime"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# Cython's conversion of enums has an unused parameter. Ours are checked by .ci/check-headers.
STRICT = ["-Wall", "-Wextra", "-Werror", "-Wno-unused-parameter"]
# The builds that the Makefile tests, and the flags that each adds.
VARIANTS = {
    "": [],
    "arm": [],
    "clang": STRICT,
    "plain": [*STRICT, "-DJOURNEYS_PLAIN"],
    # Python's own flags define signed overflow, which would hide it from UBSan.
    "sanitize": [*SANITIZERS, "-O1", "-g1", "-fno-wrapv", "-fstrict-overflow"],
}
VARIANT = os.environ.get("JOURNEYS_VARIANT", "")
SANITIZE = VARIANT == "sanitize"
BUILD = Path("build", VARIANT).as_posix()
STAGE = Path(BUILD, "stage")
PACKAGE = STAGE / "journeys/_core"
SOURCES = (".pyx", ".pxd", ".h")

# -O2 leaves the sweeps unvectorised, and fused multiply-adds would make floats differ by processor.
OPTIMISE = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off"]
COMPILE = [*OPTIMISE, *VARIANTS[VARIANT]]
LINK = SANITIZERS if SANITIZE else []


def stage() -> None:
    """Copy the sources into a tree of packages, since Cython names a module by its path."""
    for old in PACKAGE.glob("*/*"):
        if old.suffix in SOURCES:
            old.unlink()
    shutil.copytree(CORE, PACKAGE, dirs_exist_ok=True)
    for folder in (PACKAGE.parent, PACKAGE, *filter(Path.is_dir, PACKAGE.iterdir())):
        (folder / "__init__.py").touch()


def extension(name: str, source: str) -> Extension:
    return Extension(
        name,
        [source],
        include_dirs=[CORE.as_posix()],
        depends=[header.as_posix() for header in CORE.glob("*/*.h")],
        define_macros=[("Py_LIMITED_API", "0x030B0000")],
        py_limited_api=True,
        extra_compile_args=COMPILE,
        extra_link_args=LINK,
    )


stage()
kernels = [
    extension(f"journeys._core.{source.parent.name}.{source.stem}", source.as_posix())
    for source in sorted(PACKAGE.glob("*/*.pyx"))
]

setup(
    ext_modules=cythonize(
        [extension(RUNTIME, (PACKAGE / "runtime.c").as_posix()), *kernels],
        shared_utility_qualified_name=RUNTIME,
        include_path=[STAGE.as_posix()],
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "autotestdict": False,
        },
    ),
    options={
        "bdist_wheel": {"py_limited_api": "cp311"},
        "build": {"build_base": BUILD},
        "build_ext": {"parallel": os.cpu_count()},
    },
)
