"""Run code in a new process."""

import os
import subprocess
import sys
from pathlib import Path

import nx_spmap

PACKAGE = Path(nx_spmap.__file__).parent


def python(code, folder=PACKAGE.parent, **environment):
    """Return what the code prints. It can import the modules of this folder, and must end without an error."""
    code = f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n{code}"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stdout + done.stderr
    return done.stdout
