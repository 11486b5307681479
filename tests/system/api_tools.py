# SPDX-License-Identifier: MIT
"""What the tests of the front doors share: raw connections, streams and certificates."""
import contextlib
import http.client
import json
import socket
import struct
from urllib.parse import urlsplit

from PIL import Image

from harness import ONE_PANEL, PATIENCE, Reply, run


def with_http(keys):
    return f"{ONE_PANEL} http = {{ {keys} }};"


def port_of(sign):
    return urlsplit(sign.url).port


def dial(sign, source="127.0.0.1"):
    """Every 127.x.x.x address is another client to the sign."""
    return socket.create_connection(("127.0.0.1", port_of(sign)), PATIENCE, (source, 0))


def read_reply(connection):
    with http.client.HTTPResponse(connection) as reply:
        reply.begin()
        return Reply(reply.status, reply.headers, reply.read())


def send_head(connection, method, path, **headers):
    lines = [f"{name.replace('_', '-')}: {value}\r\n" for name, value in headers.items()]
    connection.sendall(
        f"{method} {path} HTTP/1.1\r\nHost: localhost\r\n{''.join(lines)}\r\n".encode())


def ask(sign, path, source="127.0.0.1", **headers):
    with dial(sign, source) as connection:
        send_head(connection, "GET", path, **headers)
        return read_reply(connection)


def assert_problem(reply, status, *words):
    assert (reply.status, reply.json["status"]) == (status, status), reply.body
    assert reply.headers["Content-Type"] == "application/problem+json"
    for word in words:
        assert word in reply.json["detail"]


@contextlib.contextmanager
def open_stream(sign, path, token=None):
    with contextlib.closing(sign.connect()) as connection:
        connection.request("GET", f"/api/v1/{path}",
                           headers={"Authorization": f"Bearer {token}"} if token else {})
        with connection.getresponse() as stream:
            assert stream.status == 200
            yield stream


def events_of(stream):
    while line := stream.readline():
        data, blank = stream.readline(), stream.readline()
        assert line.startswith(b"event: ") and data.startswith(b"data: ") and blank == b"\n"
        yield line[7:-1].decode(), json.loads(data[6:])


def frames_of(stream):
    while header := stream.read(4):
        width, height = struct.unpack(">HH", header)
        if width:
            yield Image.frombytes("RGB", (width, height), stream.read(3 * width * height))


def first(items, wanted, within=100):
    """The first wanted item of an endless stream, in which pings keep coming."""
    for _, item in zip(range(within), items):
        if wanted(item):
            return item
    raise AssertionError("it never came")


def make_certificate(folder, name, names="IP:127.0.0.1"):
    """A self-signed certificate and its key."""
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-nodes", "-days", "2", "-subj", f"/CN={name}", "-addext", f"subjectAltName={names}",
        "-out", certificate, "-keyout", key, check=True)
    return certificate, key
