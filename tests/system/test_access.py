# SPDX-License-Identifier: MIT
"""Tokens, roles, sessions, other web sites and TLS."""
import contextlib
import http.client
import socket
import ssl
import stat

import pytest

from api_tools import (ask, assert_problem, dial, events_of, make_certificate, open_stream,
                       port_of, read_reply, send_head, with_http)
from harness import LEDSIGND, ONE_PANEL, PATIENCE, run

GUARDED = with_http("require_token = true;")


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def first_token(sign):
    return (sign.state_dir / "token").read_text().strip()


def make_token(sign, name, role):
    return sign.call("POST", "tokens", {"name": name, "role": role}, bearer(sign.admin)).json[
        "token"]


def sign_in(sign, token):
    return {"Cookie": sign.call("POST", "session", {"token": token}).headers[
        "Set-Cookie"].split(";")[0]}


@pytest.fixture
def guarded(start_sign):
    sign = start_sign(GUARDED)
    sign.admin = first_token(sign)
    return sign


def test_loopback_needs_no_token_and_makes_none(sign):
    assert sign.get("session") == {"required": False, "role": "admin", "name": None}
    assert not (sign.state_dir / "token").exists()
    sign.call("GET", "status", headers=bearer("of-another-sign"))


def test_requiring_a_token_ends_what_was_open_without_one(sign):
    with open_stream(sign, "events") as stream:
        assert sign.reload(GUARDED)
        assert all(name != "ping" for name, _ in events_of(stream))
    assert_problem(sign.request("GET", "status"), 401)


@pytest.mark.full
def test_listening_beyond_loopback_needs_a_token(start_sign, new_namespace):
    sign = start_sign(with_http('listen = "127.0.0.1:80";'), listen=None,
                      namespace=new_namespace())
    assert not sign.reload(with_http('listen = "192.0.2.1:80";'))
    assert sign.status()
    for address in "0.0.0.0", "[::]":
        assert sign.reload(with_http(f'listen = "{address}:80";'))
        assert_problem(sign.request("GET", "status"), 401)
        sign.call("GET", "status", headers=bearer(first_token(sign)))


def test_the_first_token_is_private_and_lasts(guarded):
    assert str(guarded.state_dir / "token") in guarded.log
    for name in "token", "tokens.json":
        assert stat.S_IMODE((guarded.state_dir / name).stat().st_mode) == 0o600
    assert guarded.stop() == 0
    guarded.start().call("GET", "tokens", headers=bearer(guarded.admin))


def test_without_a_token_only_the_way_in_is_open(guarded):
    for path in "status", "frame.png", "events", "live", "/metrics", "messages", "tokens":
        reply = guarded.request("GET", path)
        assert_problem(reply, 401, "Bearer")
        assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    assert_problem(guarded.request("POST", "messages", "hi"), 401)
    assert_problem(guarded.request("GET", f"status?access_token={guarded.admin}"), 401)
    for path in "/", "health", "openapi.json":
        guarded.call("GET", path)
    assert guarded.get("session") == {"required": True, "role": None, "name": None}


def test_each_role_may_do_its_share(guarded):
    for role, expected in (("view", [200, 403, 403]), ("post", [200, 201, 403]),
                           ("admin", [200, 201, 200])):
        guarded.token = make_token(guarded, f"a {role}", role.upper())
        assert [guarded.request("GET", "status").status,
                guarded.request("POST", "messages", "hi").status,
                guarded.request("GET", "tokens").status] == expected
    assert "a post at 127.0.0.1" in [entry.get("by") for entry in guarded.get("history")["history"]]


def test_secrets_reach_neither_the_disk_nor_the_log(guarded):
    token = make_token(guarded, "till", "post")
    session = sign_in(guarded, token)["Cookie"].split("=")[1]
    guarded.call("POST", "messages", "hi", bearer(token))
    listed = guarded.call("GET", "tokens", headers=bearer(guarded.admin)).body
    assert guarded.stop() == 0
    kept = b"".join(file.read_bytes() for file in guarded.state_dir.iterdir()
                    if file.name != "token")
    for secret in token, session, guarded.admin:
        assert secret.encode() not in kept + listed + guarded.log.encode()


def test_bad_requests_for_tokens_are_explained(guarded):
    guarded.token = guarded.admin
    for fields, status, word in (({"name": "owner", "role": "view"}, 409, "already"),
                                 ({"name": "a", "role": "amdin"}, 400, '"admin"'),
                                 ({"name": "a\x1b[2J", "role": "view"}, 400, "name"),
                                 ({"name": "a" * 65, "role": "view"}, 400, "64"),
                                 ({"name": "a"}, 400, "role")):
        assert_problem(guarded.request("POST", "tokens", fields), status, word)
    assert_problem(guarded.request("DELETE", "tokens/nobody"), 404)
    assert [token["name"] for token in guarded.get("tokens")["tokens"]] == ["owner"]


def test_revoking_ends_the_token_its_sessions_and_its_streams(guarded):
    token = make_token(guarded, "café till", "view")
    cookie = sign_in(guarded, token)
    with open_stream(guarded, "events", token) as stream:
        events = events_of(stream)
        next(events)
        guarded.call("DELETE", "tokens/caf%C3%A9%20till", headers=bearer(guarded.admin))
        assert all(name != "ping" for name, _ in events)
    for headers in bearer(token), cookie:
        assert_problem(guarded.request("GET", "status", headers=headers), 401)
    assert "Max-Age=0" in guarded.call("GET", "/", headers=cookie).headers["Set-Cookie"]


def test_revoking_stops_an_upload_that_has_begun(guarded):
    with dial(guarded) as upload:
        send_head(upload, "POST", "/api/v1/messages", Content_Length=2, Expect="100-continue",
                  **bearer(make_token(guarded, "till", "post")))
        assert upload.recv(1, socket.MSG_PEEK)
        guarded.call("DELETE", "tokens/till", headers=bearer(guarded.admin))
        upload.sendall(b"hi")
        assert_problem(read_reply(upload), 401, "revoked")


def test_a_session_outlives_a_restart_until_it_signs_out(start_sign, guarded):
    assert_problem(guarded.request("POST", "session", {"token": "wrong"}), 401)
    reply = guarded.call("POST", "session", {"token": f" {guarded.admin}\n"})
    pair, *attributes = reply.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(attributes) and guarded.admin not in pair
    assert_problem(guarded.request("POST", "session", {"token": pair.split("=")[1]}), 400)

    guarded.command[-1] = f"127.0.0.1:{port_of(guarded)}"
    assert guarded.stop() == 0
    cookie = {"Cookie": f"other=1; {pair}"}
    assert guarded.start().call("GET", "session", headers=cookie).json["name"] == "owner"
    assert "Max-Age=0" in guarded.call("DELETE", "session", headers=cookie).headers["Set-Cookie"]
    assert_problem(guarded.request("GET", "status", headers=cookie), 401)


def test_wrong_tokens_count_against_their_own_client(guarded):
    def attempt(source, token):
        return ask(guarded, "/api/v1/status", source, Authorization=f"Bearer {token}").status

    assert [attempt("127.0.0.2", n) for n in range(11)] == [401] * 10 + [429]
    assert (attempt("127.0.0.3", "wrong"), attempt("127.0.0.3", guarded.admin)) == (401, 200)
    guarded.wait_log("127.0.0.2 has sent 10 wrong tokens")


def test_a_damaged_token_file_is_kept_and_lets_nobody_in(guarded):
    assert guarded.stop() == 0
    (guarded.state_dir / "tokens.json").write_text('{"version": 1, "val')
    guarded.start()
    assert [file.read_text() for file in guarded.state_dir.glob("tokens.json.damaged-*")] == [
        '{"version": 1, "val']
    assert_problem(guarded.request("GET", "status", headers=bearer(guarded.admin)), 401)
    guarded.call("GET", "status", headers=bearer(first_token(guarded)))


def test_a_newer_token_file_is_refused_untouched(guarded):
    assert guarded.stop() == 0
    (guarded.state_dir / "tokens.json").write_text('{"version": 2}')
    result = run(*guarded.command)
    assert result.returncode == 1 and "newer" in result.stderr
    assert (guarded.state_dir / "tokens.json").read_text() == '{"version": 2}'


def test_another_site_can_neither_post_nor_read(sign):
    for origin in "http://shop.example", "null", "http://127.0.0.1:1", f"{sign.url}.example":
        for method, path in ("POST", "messages"), ("GET", "status"), ("OPTIONS", "messages"):
            reply = sign.request(method, path, "hi", {"Origin": origin})
            assert_problem(reply, 403, "Origin")
            assert "Access-Control-Allow-Origin" not in reply.headers
    assert sign.get("messages")["messages"] == []
    assert sign.call("GET", "frame.png").headers["Cross-Origin-Resource-Policy"] == "same-origin"
    sign.call("POST", "messages", "hi", {"Origin": sign.url})


def test_an_allowed_origin_may_call_with_a_token_but_no_cookie(start_sign):
    sign = start_sign(with_http('require_token = true; origins = ["https://till.example"];'))
    origin = {"Origin": "https://till.example"}
    preflight = sign.call("OPTIONS", "messages/a", headers=origin).headers
    assert "PUT" in preflight["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight["Access-Control-Allow-Headers"]
    reply = sign.call("PUT", "messages/a", "hi", {**origin, **bearer(first_token(sign))})
    assert reply.headers["Access-Control-Allow-Origin"] == origin["Origin"]
    cookie = sign_in(sign, first_token(sign))
    assert_problem(sign.request("GET", "status", headers={**origin, **cookie}), 401)


def test_an_unknown_host_is_refused_where_no_token_protects(sign, guarded):
    for host in "shop.example", "localhost.example:80", "127.0.0.1.example", "[::1].example":
        headers = {"Host": host, "Origin": f"http://{host}"}
        assert_problem(sign.request("GET", "status", headers=headers), 403, "http.hosts")
        guarded.call("GET", "status", headers={**headers, **bearer(guarded.admin)})
    assert sign.reload(with_http('hosts = ["shop.example"];'))
    for host in "Shop.Example:8080", "localhost", "[::1]:8080":
        sign.call("GET", "status", headers={"Host": host})


def test_tls_serves_the_certificate_and_takes_a_renewed_one(start_sign, tmp_path):
    def sign_in_trusting(authority):
        context = ssl.create_default_context(cadata=authority)
        with contextlib.closing(http.client.HTTPSConnection(
                "127.0.0.1", port_of(sign), timeout=PATIENCE, context=context)) as connection:
            connection.request("POST", "/api/v1/session", f'{{"token": "{first_token(sign)}"}}')
            return connection.getresponse().headers["Set-Cookie"]

    certificate, key = make_certificate(tmp_path, "sign")
    old = certificate.read_text()
    config = with_http(f'require_token = true; certificate = "{certificate}"; key = "{key}";')
    sign = start_sign(config)
    assert sign.url.startswith("https://") and sign_in_trusting(old).endswith("; Secure")

    make_certificate(tmp_path, "sign")
    new = certificate.read_text()
    certificate.write_text(old)
    assert not sign.reload(config) and sign_in_trusting(old)
    certificate.write_text(new, encoding="utf-8-sig", newline="\r\n")
    assert sign.reload(config) and sign_in_trusting(new)
    with pytest.raises(ssl.SSLCertVerificationError):
        sign_in_trusting(old)


@pytest.mark.parametrize("text, words", [
    ('http = { listen = "sign.local:80"; };', "127.0.0.1:8080"),
    ('http = { listen = "127.0.0.1:65536"; };', "127.0.0.1:8080"),
    ('http = { origins = ["https://a.example/"]; };', "no path"),
    ('http = { hosts = ["a.example:80"]; };', "no scheme or port"),
    ('http = { key = "a.key"; };', "certificate"),
    ('mqtt = { host = "mqtt://localhost:1883"; };', '"port"'),
    ('mqtt = { host = "localhost"; groups = ["a/b"]; };', "without /"),
    ('mqtt = { host = "localhost"; password = "x"; };', "username"),
    ('mqtt = { host = "localhost"; variables = ({ name = "a"; topic = "b/#"; }); };', "wildcards"),
])
def test_mistakes_in_the_settings_get_a_line_and_a_hint(tmp_path, text, words):
    (tmp_path / "a.conf").write_text(f"{ONE_PANEL}\n{text}")
    result = run(LEDSIGND, "--simulate", "--check", "-c", tmp_path / "a.conf")
    assert result.returncode == 2 and "a.conf:2" in result.stderr and words in result.stderr
