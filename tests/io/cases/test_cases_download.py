"""Finding, checking and downloading the JHU files, with small stand-ins on a loopback server."""

import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from tqdm import tqdm

import seirlib as sl
from seirlib.io.cases import jhu

TABLE = b"""Province/State,Country/Region,Lat,Long,1/22/20,1/23/20
Anhui,China,1,2,1,2
Hubei,China,1,2,10,20
,Saudi Arabia,1,2,3,4
,Singapore,1,2,5,6
,Spain,1,2,7,8
,Venezuela,1,2,9,10
,Zambia,1,2,11,345
,Zimbabwe,1,2,12,345
"""
CONFIRMED = jhu.FILES["confirmed"]
PAGE = b"<html><body>Please sign in</body></html>"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append(self.path)
        if server.stall != "at once":
            self.send_response(server.status)
            self.send_header("Content-Length", server.length or len(server.body))
            self.end_headers()
            self.wfile.write(server.body)
        if server.stall:
            server.done.wait(10)

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    (tmp_path / "table.csv").write_bytes(TABLE)
    digest = jhu._digest(jhu._parse(tmp_path / "table.csv"))
    monkeypatch.setattr(jhu, "DIGESTS", dict.fromkeys(jhu.FILES, digest))
    monkeypatch.setattr(jhu, "ENDINGS", dict.fromkeys(jhu.FILES, ("Zimbabwe", 345)))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        vars(server).update(
            asked=[], status=200, body=TABLE, length=None, stall=None, done=threading.Event()
        )
        monkeypatch.setattr(jhu, "ADDRESS", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("SEIRLIB_OFFLINE")
        monkeypatch.delenv("SEIRLIB_DATA", raising=False)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.done.set()
        server.shutdown()


@pytest.fixture
def own_folder(tmp_path, monkeypatch):
    for name in jhu.FILES.values():
        (tmp_path / name).write_bytes(TABLE)
    monkeypatch.setenv("SEIRLIB_DATA", str(tmp_path))
    return tmp_path


def test_downloads_once_with_progress(server, cache, monkeypatch, capsys):
    monkeypatch.delenv("SEIRLIB_STATIC")
    # pooch draws a notebook's bar instead, if another test has imported ipykernel before it.
    monkeypatch.setattr("pooch.downloaders.tqdm", tqdm)
    frame = sl.load_jhu("Hubei")
    assert frame.to_dict("list") == dict.fromkeys(["confirmed", "deaths", "recovered"], [10, 20])
    assert list(frame.index.strftime("%Y-%m-%d")) == ["2020-01-22", "2020-01-23"]
    assert "100%" in capsys.readouterr().err
    frame.iloc[0] = -1
    assert sl.load_jhu("china")["deaths"].tolist() == [11, 22]
    assert jhu.locate() == cache
    assert len(server.asked) == 3


def test_other_line_ends_and_quoting_pass(server):
    server.body = TABLE.replace(b"\n", b"\r\n").replace(b"Spain", b'"Spain"').rstrip()
    assert sl.load_jhu("Spain")["confirmed"].tolist() == [7, 8]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"body": TABLE[:-2]}, "cut short"),
        ({"body": TABLE[:90], "length": len(TABLE)}, "failed"),
        ({"body": TABLE.replace(b"7,8", b"7,9")}, "counts are not"),
        ({"body": b""}, "not a JHU table"),
        ({"body": PAGE}, "not a JHU table"),
        ({"body": PAGE, "status": 404}, "404"),
        ({"stall": "at once"}, "timed out"),
        ({"stall": "midway", "body": TABLE[:90], "length": len(TABLE)}, "timed out"),
    ],
)
def test_a_bad_download_never_reaches_the_cache(server, cache, monkeypatch, fault, reason):
    vars(server).update(fault)
    if server.stall:
        monkeypatch.setattr(jhu, "TIMEOUT", (5, 0.3))
    with pytest.raises(sl.DataUnavailable, match=f"(?s){reason}.*SEIRLIB_DATA"):
        sl.load_jhu("Spain")
    assert not list(cache.iterdir())


def test_a_cut_at_any_byte_is_caught(tmp_path):
    for size in range(len(TABLE.rstrip())):
        (path := tmp_path / f"{size}.csv").write_bytes(TABLE[:size])
        with pytest.raises(ValueError, match="cut short"):
            jhu._read(path, "confirmed")


def test_a_damaged_cached_file_is_fetched_again(server, cache):
    jhu.locate()
    (cache / CONFIRMED).write_bytes(b"\xff\0" * 40)
    assert sl.load_jhu("Spain")["confirmed"].tolist() == [7, 8]
    assert server.asked[3:] == [f"/{CONFIRMED}"]


def test_offline_forbids_the_download_but_not_the_cache(server, cache, monkeypatch):
    monkeypatch.setenv("SEIRLIB_OFFLINE", "1")
    with pytest.raises(sl.DataUnavailable, match="SEIRLIB_OFFLINE"):
        jhu.locate()
    cache.mkdir()
    for name in jhu.FILES.values():
        (cache / name).write_bytes(TABLE)
    assert jhu.locate() == cache
    assert not server.asked


def test_a_refused_connection_fails_fast(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setattr(jhu, "ADDRESS", f"http://127.0.0.1:{deaf.getsockname()[1]}/")
        start = time.monotonic()
        with pytest.raises(sl.DataUnavailable):
            jhu.locate()
    assert time.monotonic() - start < 10


def test_a_cache_that_cannot_be_written_is_explained(cache):
    cache.write_text("a file, not a folder")
    with pytest.raises(sl.DataUnavailable, match="SEIRLIB_DATA"):
        jhu.locate()


def test_the_users_folder_comes_first_and_is_never_changed(server, own_folder, cache):
    assert jhu.locate() == own_folder
    assert not server.asked
    (own_folder / CONFIRMED).write_bytes(PAGE)
    with pytest.warns(sl.DataWarning, match="SEIRLIB_DATA cannot be used"):
        assert jhu.locate() == cache
    assert (own_folder / CONFIRMED).read_bytes() == PAGE


def test_unknown_places(own_folder):
    with pytest.raises(ValueError, match="Did you mean 'Singapore'"):
        sl.load_jhu("Singapur")
    with pytest.raises(ValueError, match="must be a name"):
        sl.load_jhu(None)
