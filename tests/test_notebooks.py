"""The notebooks, and how sipd looks in Jupyter."""

import json
import os
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

import sipd

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def pictures_in(notebook):
    """How many there are. Any error or warning among the outputs fails the test."""
    outputs = [output for cell in code_cells(notebook) for output in cell["outputs"]]
    assert [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"] == []
    return sum("image/png" in output.get("data", {}) for output in outputs)


@pytest.fixture
def execute(tmp_path):
    """Run a notebook in this interpreter's kernel, and return the messages that it sent."""
    if missing := [name for name in ("nbclient", "ipykernel") if find_spec(name) is None]:
        required = os.environ.get("SIPD_REQUIRE_BROWSER") == "1"
        (pytest.fail if required else pytest.skip)(
            f"{missing[0]} is missing; it is in the ci extra"
        )
    from nbclient import NotebookClient

    class Client(NotebookClient):
        def process_message(self, message, *cell):
            messages.append(message)
            return super().process_message(message, *cell)

    def run(notebook):
        Client(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
        return messages

    messages = []
    return run


@each_notebook
def test_it_is_stored_as_run_from_top_to_bottom(path):
    text = path.read_text(encoding="utf-8")
    cells = code_cells(notebook := json.loads(text))
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert pictures_in(notebook) > 0
    assert len(text) < 400_000
    assert "site-packages" not in text
    assert {path.with_name(name) for name in re.findall(r"\((\S+\.ipynb)\)", text)} <= {*NOTEBOOKS}


@pytest.mark.slow
@each_notebook
def test_it_runs(path, execute):
    import nbformat

    notebook = nbformat.read(path, as_version=4)
    stored = pictures_in(notebook)
    execute(notebook)
    assert pictures_in(notebook) == stored


@pytest.mark.slow
def test_a_progress_bar_moves_and_goes_without_ipywidgets(execute):
    from nbformat.v4 import new_code_cell, new_notebook

    code = (
        "import sys; sys.modules['ipywidgets'] = None\n"
        "import sipd; result = sipd.run(generations=5000, progress=True)"
    )
    notebook = new_notebook(cells=[new_code_cell(code)])
    messages = execute(notebook)
    bars = [m["content"]["data"]["text/html"] for m in messages if "display_data" in m["msg_type"]]
    assert bars[0].startswith('<progress value="0" max="5000">')
    assert re.match('<progress value="[1-9]', bars[1])
    assert bars[-1] == ""
    assert pictures_in(notebook) == 0


def test_settings_show_what_has_an_effect_as_text():
    named = sipd.Reactive(1, 0, name="<i>")
    shown = sipd.Settings(T=4, initial={named: 40})._repr_html_()
    assert "<b>T=4.0</b>" in shown and "R=3.0" in shown and "<b>R" not in shown
    assert "&lt;i&gt;" in shown
    assert "tournament_size" not in shown
