"""Programs outside Python that some tests need."""

import os
import shutil

import pytest


def tool(name):
    """The path of a program, without which the test is skipped unless CI requires it."""
    path = shutil.which(name)
    if path is None:
        required = os.environ.get("EXACTFAIR_REQUIRE_TOOLS") == "1"
        (pytest.fail if required else pytest.skip)(f"{name} is not on PATH")
    return path
