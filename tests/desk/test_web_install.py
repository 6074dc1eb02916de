"""install --host, against a server of our own that answers as CircuitPython's manual says."""

import base64
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from support.command import ROOT, contents

from tczm_host.cli import main

NAME = "circuitpython_tczm_pixels"


class Board(BaseHTTPRequestHandler):
    def answer(self):
        server, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path = server.drive / self.path.removeprefix("/fs/")
        if self.headers["Authorization"] != "Basic " + base64.b64encode(b":secret").decode():
            return 401
        if status := server.fault(self.command, self.path):
            return status
        if not (path.parent if self.command == "PUT" else path).exists():
            return 404
        if self.command == "DELETE":
            shutil.rmtree(path)
            return 204
        if self.command == "MOVE":
            target = server.drive / self.headers["X-Destination"].removeprefix("/fs/")
            return 412 if target.exists() else path.rename(target) and 201
        status = 204 if path.exists() else 201
        path.mkdir(exist_ok=True) if self.path.endswith("/") else path.write_bytes(body)
        return status

    def do_PUT(self):
        status = self.answer()
        self.send_response(status)
        if status == 307:
            self.send_header("Location", f"http://{self.server.host}/elsewhere")
        self.end_headers()

    do_DELETE = do_MOVE = do_PUT

    def log_message(self, *message):
        pass


@pytest.fixture
def board(tmp_path):
    with HTTPServer(("127.0.0.1", 0), Board) as server:
        server.drive, server.fault = tmp_path, lambda method, path: None
        server.host = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def old_copy(board):
    (board.drive / "lib" / NAME).mkdir(parents=True)
    (board.drive / "lib" / NAME / "outdated.py").write_text("old")


@pytest.mark.parametrize("has_old_copy", [False, True])
def test_it_installs(board, monkeypatch, has_old_copy):
    if has_old_copy:
        old_copy(board)
    monkeypatch.setenv("CIRCUITPY_WEB_API_PASSWORD", "secret")
    assert main(["install", "--host", f"http://{board.host}/"]) == 0
    expected = {p.relative_to(ROOT).as_posix(): p.read_bytes() for p in (ROOT / NAME).rglob("*.py")}
    assert contents(board.drive / "lib") == expected


@pytest.mark.parametrize(
    "password, method, ending, status, message",
    [
        ("wrong", "", "", 0, "refused the password"),
        ("secret", "PUT", "/", 409, "Eject"),
        ("secret", "PUT", "/", 307, "give it as --host"),
        ("secret", "PUT", "pixels.py", 413, "full"),
        ("secret", "MOVE", ".new/", 500, "answered 500"),
    ],
)
def test_a_failure_leaves_the_old_copy(board, capsys, password, method, ending, status, message):
    old_copy(board)
    before = contents(board.drive)
    board.fault = lambda asked, path: asked == method and path.endswith(ending) and status
    assert main(["install", "--host", board.host, "--password", password]) == 2
    assert message in capsys.readouterr().err and contents(board.drive) == before


def test_an_empty_host_is_no_default_host(capsys):
    assert main(["install", "--host", "", "--password", "secret"]) == 2
    assert "--host must be" in capsys.readouterr().err
