"""Lets pip build this folder when it is given the top of the project, as by a git URL."""

import os

from setuptools.build_meta import (
    build_editable,
    build_sdist,
    build_wheel,
    prepare_metadata_for_build_wheel,
)

__all__ = ["build_editable", "build_sdist", "build_wheel", "prepare_metadata_for_build_wheel"]

os.chdir(os.path.dirname(__file__))
