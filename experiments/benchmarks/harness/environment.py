"""A virtual environment with this checkout of sipd and the peers."""

import hashlib
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
PEERS = Path(__file__).resolve().parents[1] / "peers.txt"
DEFAULT = ROOT / ".venv-benchmarks"


def prepare(folder):
    """The environment's Python. It installs only if the requirements have changed."""
    python, stamp = folder / "bin" / "python", folder / "installed.txt"
    wanted = PEERS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    digest = hashlib.sha256(wanted).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return python
    if not (folder / "pyvenv.cfg").exists():
        if folder.is_file() or (folder.exists() and any(folder.iterdir())):
            sys.exit(f"{folder} is neither empty nor a virtual environment; give another --env")
        venv.create(folder, with_pip=True, symlinks=True)
    print(f"installing sipd and the peers into {folder}", file=sys.stderr, flush=True)
    install = [python, "-m", "pip", "install", "--quiet", "--editable", ROOT, "-r", PEERS]
    if subprocess.call(install, stdout=sys.stderr):
        sys.exit("pip could not install the peers, which need Python 3.11 or 3.12")
    stamp.write_text(digest)
    return python
