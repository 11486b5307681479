# SPDX-License-Identifier: MIT
"""Routing, bodies, limits, streams and reloads of the HTTP server."""
import contextlib
import os
import re
import socket

import pytest
from PIL import Image

from api_tools import (ask, assert_problem, dial, events_of, first, frames_of, open_stream,
                       port_of, read_reply, send_head, with_http)
from harness import ONE_PANEL, SOURCE, free_port, run, sample_picture, to_png, wait_for

FORM = {"Content-Type": "application/x-www-form-urlencoded"}
JSON = {"Content-Type": "application/json"}


def is_closed(connection):
    with contextlib.suppress(ConnectionResetError):
        return connection.recv(1) == b""
    return True


def test_wrong_paths_and_methods_are_explained(sign):
    assert_problem(sign.request("GET", "statsu"), 404, "openapi.json")
    assert_problem(sign.request("GET", "outputs/mian/panels.png"), 404, 'did you mean "main"')
    assert_problem(sign.request("POST", "/messages", "hi"), 405, "/api/v1/")
    assert_problem(sign.request("GET", "messages/a%00b"), 400, "UTF-8")
    assert_problem(sign.request("GET", "messages/%ff"), 400, "UTF-8")
    assert_problem(sign.request("GET", "live?fps=nan"), 400, "fps")
    refused = sign.request("POST", "status")
    assert_problem(refused, 405)
    assert refused.headers["Allow"] == "GET, HEAD"


def test_an_empty_id_does_not_delete_everything(sign):
    sign.post(text="keep")
    assert_problem(sign.request("DELETE", "messages/"), 404)
    assert len(sign.get("messages")["messages"]) == 1


def test_head_gives_the_headers_alone(sign):
    for path, kind in ("frame.png", "image/png"), ("events", "text/event-stream"):
        reply = sign.call("HEAD", path)
        assert (reply.headers["Content-Type"], reply.body) == (kind, b"")


def test_curl_gets_its_text_through_in_every_way(sign, tmp_path):
    text = "Café & 50% off"
    saved = tmp_path / "note.txt"
    saved.write_bytes(f"{text}\r\n".encode("utf-16"))
    for words in (["-d", f'{{"text": "{text}"}}'], ["--json", f'{{"text": "{text}"}}'],
                  ["-d", text], ["--data-urlencode", f"text={text}"],
                  ["-F", f"text={text}", "-F", "color=red"], ["-F", f"text=@{saved}"],
                  ["--data-binary", f"@{saved}", "-H", "Transfer-Encoding: chunked"]):
        run("curl", "-sf", "--noproxy", "*", *words, f"{sign.url}/api/v1/messages", check=True)
    assert [message["text"] for message in sign.get("messages")["messages"]] == [text] * 7


def test_a_picture_may_come_in_a_multipart_form(sign, tmp_path):
    sample_picture().save(tmp_path / "a.png")
    run("curl", "-sf", "--noproxy", "*", "-X", "PUT", "-F", f"file=@{tmp_path}/a.png",
        f"{sign.url}/api/v1/frame", check=True)
    assert sign.frame().tobytes() == sample_picture().tobytes()


def test_a_form_of_one_part_stands_for_its_text_or_file(sign, tmp_path):
    def curl(method, path, *words):
        return run("curl", "-s", "--noproxy", "*", "-X", method, *words,
                   f"{sign.url}/api/v1/{path}", cwd=tmp_path).stdout

    sample_picture().save(tmp_path / "a.png")
    curl("PUT", "variables/t", "-F", "value=21.5")
    assert "just one part" in curl("PUT", "variables/t", "-F", "value=3", "-F", "ttl=5")
    assert sign.call("GET", "variables/t").body == b"21.5"

    assert "just one part" in curl("PUT", "frame", "-F", "file=@a.png", "-F", "fit=fill")
    assert "--data-binary" in curl("PUT", "frame", "-d", "@a.png")
    assert "images/NAME" in curl("POST", "messages", "-F", "image=@a.png", "-F", "text=Hi")
    assert sign.status()["source"] == "idle"
    curl("PUT", "frame", "-F", "file=<a.png")
    assert sign.frame().tobytes() == sample_picture().tobytes()


def test_bad_bodies_change_nothing(sign):
    for body, headers, status, word in (
            (b'{"text": "a",}', FORM, 400, "line 1"),
            (b'{"text": ' + b"[" * 100000, JSON, 400, "nested"),
            (b"text=caf%e9", FORM, 400, "text"),
            (b"<text/>", {"Content-Type": "application/xml"}, 415, "application/xml"),
            (b"hi", {"Content-Type": "text/plain; charset=klingon"}, 415, "klingon"),
            (b"hi", {"Content-Encoding": "gzip"}, 415, "uncompressed")):
        assert_problem(sign.request("POST", "messages", body, headers), status, word)
    assert_problem(sign.request("PUT", "frame", b"no picture"), 415)
    assert (sign.get("messages")["messages"], sign.status()["source"]) == ([], "idle")


def test_too_large_a_body_is_refused_before_it_is_sent(sign):
    with dial(sign) as connection:
        send_head(connection, "PUT", "/api/v1/frame", Content_Length=1 << 40)
        assert_problem(read_reply(connection), 413, "limit")


def test_a_client_that_sends_it_all_anyway_still_learns_why(sign):
    body = b"x" * (8 << 20)
    assert_problem(sign.request("POST", "messages", body), 413)
    assert_problem(sign.request("POST", "messages", iter([body])), 413)


def test_status_reflects_each_answered_request(sign):
    for _ in range(20):
        sign.hold(sample_picture())
        assert sign.status()["source"] == "frame"
        sign.call("DELETE", "frame")
        assert sign.status()["source"] == "idle"


def test_outputs_tell_where_each_panel_hangs(start_sign):
    sign = start_sign('outputs = ({ driver = "hub75"; layout = { columns = 2; rows = 2; }; });')
    panels = sign.get("outputs")["outputs"][0]["panels"]
    assert [(p["position"], p["x"], p["y"], p["rotate"]) for p in panels] == [
        (0, 64, 0, 0), (1, 0, 0, 0), (2, 0, 32, 180), (3, 64, 32, 180)]


def test_a_trial_applies_until_it_is_deleted(sign):
    assert_problem(sign.request("PUT", "outputs/main/trial", "layuot = {};"), 400, "layout")
    sign.call("PUT", "outputs/main/trial", "layout = { columns = 2; };")
    assert (sign.get("outputs/main")["on_trial"], sign.status()["width"]) == (True, 128)
    sign.call("DELETE", "outputs/main/trial")
    assert (sign.get("outputs/main")["on_trial"], sign.status()["width"]) == (False, 64)


def test_only_boards_with_addresses_take_one(start_sign):
    sign = start_sign('outputs = ({ driver = "10lol"; protocol = 2; }, { driver = "dmd"; });')
    sign.call("POST", "outputs/10lol/address", b"address=3", FORM)
    for bad in {"address": 1.5}, {"address": "x"}, {"address": 999}, {}, {"adress": 1}:
        assert_problem(sign.request("POST", "outputs/10lol/address", bad), 400, "address")
    assert_problem(sign.request("POST", "outputs/dmd/address", {"address": 3}), 404)


def test_metrics_agree_with_the_status(start_sign):
    sign = start_sign(ONE_PANEL + r' name = "a \"b\" \\";')
    sign.hold(sample_picture())
    status, text = sign.status(), sign.call("GET", "/metrics").body.decode()
    samples = dict(line.rsplit(" ", 1) for line in text.splitlines() if line[0] != "#")
    assert samples['ledsign_output_frames_total{output="main",driver="hub75"}'] == str(
        status["outputs"][0]["frames"])
    assert samples['ledsign_source{source="frame"}'] == "1"
    assert rf'ledsign_info{{name="a \"b\" \\",version="{status["version"]}"}}' in samples
    assert {name.split("{")[0] for name in samples} == set(re.findall(r"# TYPE (\w+)", text))


def test_health_fails_with_an_output(start_sign, sign):
    assert sign.get("health") == {"status": "ok"}
    broken = start_sign('outputs = ({ driver = "hub75"; bus = "null"; },'
                        ' { driver = "10lol"; protocol = 2; spi = "/nonexistent"; });', args=())
    assert_problem(broken.request("GET", "health"), 503, "output")
    assert "/nonexistent" in broken.status()["outputs"][1]["error"]


def test_the_console_is_served_under_a_strict_policy(sign):
    page = sign.call("GET", "/")
    assert page.body == (SOURCE / "web" / "index.html").read_bytes()
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]


@pytest.mark.parametrize("path", ["/../web/index.html", "/%2e%2e/web/index.html", "/./index.html",
                                  "/..%2fweb%2findex.html", "/Makefile.inc"])
def test_a_url_only_picks_from_the_listed_files(sign, path):
    assert_problem(ask(sign, path), 404)


def test_events_give_the_state_and_then_its_changes(sign):
    with open_stream(sign, "events") as stream:
        events = events_of(stream)
        state = dict(next(events) for _ in range(7))
        assert state["messages"] == {"messages": []} and state["shown"]["source"] == "idle"
        sign.post(text="two\nlines")
        _, data = first(events, lambda event: event[0] == "messages" and event[1]["messages"])
        assert data["messages"][0]["text"] == "two\nlines"
        assert sign.reload(ONE_PANEL.replace("main", "other"))
        first(events, lambda event: event[0] == "config"
              and event[1]["outputs"][0]["name"] == "other")


def test_a_viewer_that_reads_nothing_holds_nobody_up(start_sign):
    sign = start_sign('outputs = ({ driver = "hub75"; bus = "null";'
                      ' layout = { columns = 8; rows = 8; }; }); display = { gamma = 1; };',
                      args=())
    with dial(sign) as stalled, open_stream(sign, "live") as stream:
        send_head(stalled, "GET", "/api/v1/live")
        frames = frames_of(stream)
        for shade in range(10, 130, 10):
            picture = Image.new("RGB", (512, 256), (shade, 0, 255))
            sign.hold(picture)
            first(frames, lambda frame: frame == picture, within=3)
        assert sign.reload('outputs = ({ driver = "hub75"; bus = "null"; });')
        first(frames, lambda frame: frame.size == (64, 32), within=3)
        assert sign.stop() == 0


def test_viewers_that_leave_free_their_threads(sign):
    def threads():
        return len(os.listdir(f"/proc/{sign.process.pid}/task"))

    before = threads()
    with open_stream(sign, "live"), open_stream(sign, "events"):
        assert threads() == before + 2
    wait_for(lambda: threads() == before, timeout=8)  # sooner than a ping would find out


def test_a_slow_upload_holds_up_neither_requests_nor_a_reload(sign):
    png = to_png(sample_picture())
    with dial(sign) as upload:
        send_head(upload, "PUT", "/api/v1/frame", Content_Length=len(png))
        upload.sendall(png[:100])
        sign.post(text="meanwhile")
        assert sign.reload(ONE_PANEL)
        upload.sendall(png[100:])
        assert read_reply(upload).status == 204
    assert sign.frame().tobytes() == sample_picture().tobytes()


def test_a_client_that_hoards_connections_loses_its_own_oldest(start_sign):
    sign = start_sign(with_http("connections = 4; timeout = 600;"))
    with contextlib.ExitStack() as stack:
        other = stack.enter_context(dial(sign, "127.0.0.2"))
        hoard = [stack.enter_context(dial(sign)) for _ in range(20)]
        assert all(is_closed(connection) for connection in hoard[:16])
        assert sign.status()["source"] == "idle"
        send_head(other, "GET", "/api/v1/health")
        assert read_reply(other).status == 200


def test_a_client_cannot_take_all_the_room_for_transfers(sign):
    def announce(source):
        connection = stack.enter_context(dial(sign, source))
        send_head(connection, "PUT", "/api/v1/frame", Content_Length=30 << 20,
                  Expect="100-continue")
        return int(connection.recv(12, socket.MSG_WAITALL)[9:])

    sign.call("PUT", "images/large", to_png(sample_picture()) + bytes(11 << 20))
    with contextlib.ExitStack() as stack:
        assert [announce("127.0.0.2") for _ in range(4)] == [100, 100, 100, 503]
        assert_problem(ask(sign, "/api/v1/images/large", "127.0.0.2"), 503, "at once")
        assert announce("127.0.0.3") == 100
        assert ask(sign, "/api/v1/images/large", "127.0.0.3").status == 200
    with contextlib.ExitStack() as stack:
        wait_for(lambda: announce("127.0.0.2") == 100)


def test_an_idle_connection_is_closed(start_sign):
    with dial(start_sign(with_http("timeout = 1;"))) as connection:
        connection.sendall(b"GET /api/v1/sta")
        assert is_closed(connection)


def test_a_reload_moves_the_listener_unless_the_port_is_taken(start_sign):
    def at(port):
        return with_http(f'listen = "127.0.0.1:{port}";')

    sign = start_sign(at(free_port()), listen=None)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert not sign.reload(at(taken.getsockname()[1]))
    assert "another ledsignd" in sign.log and sign.get("health")
    for _ in range(3):
        old, new = port_of(sign), free_port()
        assert sign.reload(at(new))
        sign.url = f"http://127.0.0.1:{new}"
        assert sign.get("health")
        socket.create_server(("127.0.0.1", old)).close()
