"""Compiles each module that has a .pxd file of C types beside it. All else is in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SHARED = "pqecheck.engine._cython"  # Cython's support code, of which each module would otherwise have a copy
FLAGS = ["-O2", "-g0"]
DIRECTIVES = {
    "annotation_typing": False,  # the annotations are for mypy
    "infer_types": True,
    "wraparound": False,
    "cdivision": True,  # so `1 / 4` is 0, and a compiled module has to write 0.25
    "initializedcheck": False,
    "auto_pickle": False,
}

modules = [Extension(SHARED, [], extra_compile_args=FLAGS)]
for types in sorted(Path("framework").rglob("*.pxd")):
    name = ".".join(types.with_suffix("").parts[1:])
    modules.append(Extension(name, [str(types.with_suffix(".py"))], extra_compile_args=FLAGS))

setup(
    ext_modules=cythonize(
        modules,
        build_dir="build/c",
        include_path=["framework"],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
    ),
    options={"build_ext": {"parallel": True}},
)
