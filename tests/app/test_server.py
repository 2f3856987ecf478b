import sys

import pytest

from sipd.app import server
from sipd.cli import main


def test_without_the_extra_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "solara", None)
    assert main(["app"]) == 2
    assert 'pip install ".[app]"' in capsys.readouterr().err


def test_it_listens_on_loopback_and_avoids_a_busy_usual_port(monkeypatch):
    with server.listen(0) as first:
        host, port = first.getsockname()
        assert host == "127.0.0.1"
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.listen(None) as second:
            assert second.getsockname()[1] != port


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "give another, or 0 for any free one"),
        (["--port", "70000"], "port = '70000': it must be from 0 to 65,535"),
        (["-T", "high"], "T = 'high'"),
    ],
)
def test_bad_input_is_one_message(flags, message, monkeypatch, capsys):
    monkeypatch.setattr(server, "require_extra", lambda: None)
    with server.listen(0) as busy:
        assert main(["app", "--port", str(busy.getsockname()[1]), *flags]) == 2
    assert message in capsys.readouterr().err
