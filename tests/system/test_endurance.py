# SPDX-License-Identifier: MIT
"""Everything at once, under ThreadSanitizer; and a long run that must not grow."""
import concurrent.futures
import contextlib
import json
import os
import random
import re
import socket
import struct
import threading
from pathlib import Path

import pytest

from harness import build_with, free_port, sample_picture, to_png

pytestmark = pytest.mark.full

PNG = to_png(sample_picture(24, 16))


def configuration(port, columns=1, bus="sim"):
    return f"""outputs = (
        {{ name = "main"; driver = "hub75"; bus = "{bus}"; layout = {{ columns = {columns}; }}; }},
        {{ driver = "dmd"; y = 32; bus = "sim"; }},
        {{ driver = "10lol"; protocol = 2; x = 32; y = 32; bus = "sim"; }} );
        zones = ( {{ name = "text"; height = 16; }}, {{ name = "video"; y = 16; width = 64; }} );
        stream = {{ zone = "video"; ddp = {{ port = {port}; }}; }};"""


def random_request(rng):
    """Returns a method, a path and a body. Some are meant to be refused."""
    number = rng.randrange(20)
    message = {"text": f"{{{{v{number}}}}} Grüße " * rng.randrange(1, 9), "template": True,
               "effect": rng.choice(["auto", "ticker", "page"]), "duration": 0.1, "speed": 200,
               "transition": rng.choice(["none", "slide", "fade"])}
    weight, *request = zip(
        (30, "GET", "status", None), (8, "GET", "messages", None), (4, "GET", "/metrics", None),
        (4, "GET", "frame.png", None), (2, "GET", "outputs/dmd/panels.png", None),
        (4, "GET", "/", None), (2, "GET", "history?limit=20", None),
        (4, "PUT", f"messages/m{number}", message), (1, "DELETE", f"messages/m{number}", None),
        (1, "PUT", "messages/alert", {"text": "!", "priority": "alert", "duration": 0.1}),
        (20, "PUT", f"variables/v{number}?ttl=1", rng.random()),
        (2, "POST", "preview.png", message), (1, "PUT", f"images/i{number}", PNG),
        (1, "PUT", "messages/image", {"image": f"i{number}"}),
        (1, "PATCH", "display", {"brightness": 50 + number}),
        (1, "PUT", "frame", PNG), (4, "DELETE", "frame", None),
        (5, "POST", "messages", {"txet": "?"}), (3, "GET", "nowhere", None),
        (2, "PUT", "frame", PNG[:60]))
    return rng.choices(list(zip(*request)), weight)[0]


def send_requests(sign, seed, count):
    rng = random.Random(seed)
    for _ in range(count // 100):
        with contextlib.closing(sign.connect()) as connection:
            for _ in range(100):
                method, path, body = random_request(rng)
                if body is not None and not isinstance(body, bytes):
                    body = json.dumps(body).encode()
                connection.request(method, path if path[0] == "/" else f"/api/v1/{path}", body)
                reply = connection.getresponse()
                assert reply.status < 500, (method, path, reply.read())
                reply.read()


def watch(sign, route, count):
    for _ in range(count):
        with contextlib.closing(sign.connect()) as connection:
            connection.request("GET", f"/api/v1/{route}")
            assert len(connection.getresponse().read(5000)) == 5000


@contextlib.contextmanager
def streaming(port):
    def send():
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            for frame in range(60000):
                for part in range(8):
                    header = struct.pack(">4BIH", 0x40 | (part == 7), 0, 0x0b, 1, 768 * part, 768)
                    sender.sendto(header + bytes([frame % 256]) * 768, ("127.0.0.1", port))
                if done.wait(0.025):
                    return

    done, thread = threading.Event(), threading.Thread(target=send)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def test_no_data_race_while_it_posts_streams_previews_and_reloads(start_sign):
    def reconfigure():
        for turn in range(12):
            assert sign.reload(configuration(port, columns=1 + turn % 2))
            sign.call("PUT", "outputs/main/trial", "depth = 6;")
            sign.call("GET", "outputs/dmd/trace.vcd")
            sign.call("PUT", "backup", sign.call("GET", "backup").body)

    port = free_port(socket.SOCK_DGRAM)
    # The sanitizer's memory map does not allow for the randomisation of newer kernels.
    program = ["setarch", "-R", build_with("thread", "-O0 -g1 -fsanitize=thread")]
    sign = start_sign(configuration(port), args=(), program=program)
    with streaming(port), concurrent.futures.ThreadPoolExecutor(6) as pool:
        jobs = [pool.submit(send_requests, sign, seed, 500) for seed in range(3)]
        jobs += [pool.submit(watch, sign, route, 4) for route in ("events", "live")]
        jobs += [pool.submit(reconfigure)]
    for job in jobs:
        job.result()
    assert (sign.stop(), "ThreadSanitizer" in sign.log) == (0, False), sign.log


def test_memory_and_descriptors_stay_flat_over_100000_requests(start_sign):
    def usage():
        status = Path(f"/proc/{sign.process.pid}/status").read_text()
        return (int(re.search(r"RssAnon:\s*(\d+)", status)[1]),
                len(os.listdir(f"/proc/{sign.process.pid}/fd")))

    port = free_port(socket.SOCK_DGRAM)
    # AddressSanitizer holds on to freed memory, so this takes a build without it.
    program = [build_with("plain", "-O0")]
    sign = start_sign(configuration(port, bus="null"), args=(), program=program)
    samples = []
    with streaming(port):
        for seed in range(10):
            send_requests(sign, seed, 10000)
            watch(sign, "live", 1)
            samples.append(usage())
    print("kB and descriptors after each 10,000:", samples)
    assert sign.status()["stream"]["frames"] > 100
    # The least of a few samples, as the last connection may still be closing. Losing the smallest
    # block that malloc() gives in every request would add 1,900 kB.
    (early_kb, early_files), (late_kb, late_files) = (
        map(min, zip(*part)) for part in (samples[1:4], samples[7:]))
    assert late_files <= early_files and late_kb - early_kb < 1000
