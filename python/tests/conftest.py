"""What the tests share. They run against an installed wheel."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def command():
    """Runs the command that the wheel installed."""
    path = Path(sys.executable).with_name("nestfloor")
    return lambda *words: subprocess.run([path, *words], capture_output=True, text=True, check=False)
