"""Runs the console's unit tests, which are in JavaScript beside this file."""

import shutil
import subprocess
from pathlib import Path


def test_typed_values_are_parsed_rightly(need):
    node = need(shutil.which("node"), "Node.js")
    tests = Path(__file__).with_name("parsing.test.js")
    finished = subprocess.run([node, "--test", tests], capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout + finished.stderr
