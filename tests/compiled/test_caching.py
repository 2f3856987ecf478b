import shutil
import subprocess
import sys
from pathlib import Path

import sipd

INNER = "from sipd.compiled.kernel import inline\n@inline\ndef factor():\n    return {}\n"
OUTER = """
from sipd.compiled.kernel import kernel
from sipd.inner import factor
@kernel
def scaled(value):
    return value * factor()
"""
SCRIPT = """
from sipd.compiled.caching import on_first_compilation
from sipd.outer import scaled
with on_first_compilation(lambda: print("compiling")):
    print(scaled(1), scaled(0.5))
"""


def test_a_kernel_is_cached_until_a_file_that_it_imports_changes(tmp_path):
    package = tmp_path / "sipd"
    shutil.copytree(Path(sipd.__file__).parent / "compiled", package / "compiled")
    (package / "__init__.py").touch()
    (package / "outer.py").write_text(OUTER)

    def output_with(factor):
        (package / "inner.py").write_text(INNER.format(factor))
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert output_with(2) == ["compiling", "2", "1.0"]
    assert output_with(2) == ["2", "1.0"]
    assert output_with(3) == ["compiling", "3", "1.5"]
