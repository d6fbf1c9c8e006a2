"""The package's annotations, as mypy sees them from a user's script."""
import doctest
import os
import subprocess
import sys
from pathlib import Path

import pytest

import mddim

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "guide" / "python.md"


def test_mypy_passes_on_the_manual_and_finds_a_misuse(tmp_path):
    pytest.importorskip("mypy")
    examples = doctest.DocTestParser().get_examples(MANUAL.read_text(encoding="utf-8"))
    # --strict reports an "ignore" that is not needed, so the last line must be an error.
    (tmp_path / "script.py").write_text("".join(example.source for example in examples)
                                        + "c.values['shear'] + 1  # type: ignore[operator]\n")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "--no-site-packages",
         "--cache-dir", os.devnull, "script.py"], cwd=tmp_path, capture_output=True, text=True,
        env={**os.environ, "MYPYPATH": str(Path(mddim.__file__).parents[1])})
    assert done.returncode == 0, done.stdout
