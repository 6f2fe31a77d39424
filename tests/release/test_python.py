"""Python that was written against a release keeps working."""

import subprocess
import sys

import griffe
from names import python_package, python_stub


def test_the_script_runs(study):
    finished = subprocess.run([sys.executable, "script.py"], cwd=study, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


def test_no_name_or_parameter_is_lost(release):
    stub = release / "odlift.pyi"
    then = griffe.visit("odlift", stub, stub.read_text())
    assert "run" in then.members
    # griffe knows a base class by the module that defines it, so both sides must be flat.
    now = griffe.visit("odlift", stub, python_stub(python_package()))
    changes = griffe.find_breaking_changes(then, now)
    assert [change.explain(griffe.ExplanationStyle.MARKDOWN) for change in changes] == []
