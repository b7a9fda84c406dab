"""Programs that some tests need."""

import os

import pytest


def required(found, name):
    """Skips without the program, except in CI, where it must be there."""
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {name}")
    return found
