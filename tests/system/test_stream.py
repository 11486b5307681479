# SPDX-License-Identifier: MIT
"""Pixel streams into the real daemon, on loopback. tests/unit/stream has the fine points."""
import json
import random
import socket
import threading
from xml.etree import ElementTree

import pytest
from PIL import Image

import lighting
from harness import DATA, LEDSIGND, ONE_PANEL, free_port, run, sample_picture, wait_for
from lighting import send, stream_status, udp_socket, wait_for_panels


@pytest.fixture
def udp():
    with udp_socket() as sender:
        yield sender


@pytest.fixture
def port():
    return free_port(socket.SOCK_DGRAM)


def config(protocol, port, keys="timeout = 0;", shared="", rest=ONE_PANEL):
    return f"{rest} stream = {{ {shared} {protocol} = {{ port = {port}; {keys} }}; }};"


@pytest.mark.parametrize("protocol, capture", [
    ("e131", "ola-e131"), ("e131", "qlcplus-e131"), ("artnet", "npm-artnet"), ("ddp", "ledfx-ddp")])
def test_a_capture_reaches_the_panels_until_released(start_sign, udp, port, protocol, capture):
    sign = start_sign(config(protocol, port))
    packets = [bytes.fromhex(line)
               for line in (DATA / "captures" / f"{capture}.hex").read_text().split()]
    send(udp, packets, port)
    wait_for(lambda: stream_status(sign)["packets"] == len(packets))
    wait_for_panels(sign, sample_picture())
    status = sign.status()
    assert status["source"] == "stream"
    assert (status["stream"]["rejected"], status["stream"]["hints"]) == (0, [])

    sign.call("DELETE", "stream")
    assert sign.status()["source"] == "idle"
    assert sign.frame().getbbox() is None


def test_what_lay_below_returns_after_the_timeout(start_sign, udp, port):
    sign = start_sign(config("ddp", port, "timeout = 0.5;"))
    below = Image.new("RGB", (64, 32), "blue")
    sign.hold(below)
    wait_for_panels(sign, sample_picture(),
                    lambda: send(udp, lighting.ddp_frame(sample_picture()), port))
    wait_for_panels(sign, below)
    source, = stream_status(sign)["sources"]
    assert source["state"] == "ended" and source["age"] >= 0.5


def test_a_stream_in_a_zone_runs_beside_messages(start_sign, udp, port):
    zones = """zones = ( { name = "ticker"; x = 0; y = 0; width = 24; height = 32; },
                         { name = "video"; x = 24; y = 8; width = 40; height = 24; } );"""
    sign = start_sign(config("e131", port, shared='zone = "video"; color_order = "bgr";',
                             rest=ONE_PANEL + zones))
    sign.post(text="Hi", effect="static")
    expected = wait_for(lambda: (frame := sign.frame()).getbbox() and frame)
    video = sample_picture(40, 24)
    expected.paste(video, (24, 8))
    send(udp, lighting.e131_frame(Image.merge("RGB", video.split()[::-1])), port)
    wait_for_panels(sign, expected)

    assert sign.get("stream") == {
        "listen": "127.0.0.1", "local_only": True, "zone": "video", "x": 24, "y": 8, "width": 40,
        "height": 24, "channels": 2880, "color_order": "BGR",
        "inputs": [{"protocol": "e131", "title": "E1.31", "port": port, "timeout": 0,
                    "multicast": False, "universe": 1, "universes": 6, "channels": 510}]}
    model = ElementTree.fromstring(sign.call("GET", "xlights.xmodel").body)
    assert [model.get(key) for key in ("parm1", "parm2", "parm3", "StartSide", "StringType")] == [
        "24", "40", "1", "T", "BGR Nodes"]


def test_status_names_the_sender_and_its_mistake(start_sign, udp, port):
    sign = start_sign(config("e131", port))
    send(udp, lighting.e131_frame(sample_picture(), channels=512, name="Bühne\x1b".encode(),
                                  priority=120), port)
    stream = wait_for(lambda: (status := stream_status(sign))["packets"] == 12 and status)
    source, = stream["sources"]
    assert [source[key] for key in ("name", "address", "priority", "missing_universes")] == [
        "Bühne\\x1b", "127.0.0.1", 120, [13]]
    assert (source["packet_channels"], source["expected_channels"]) == (512, 510)
    assert stream["hints"] == [f"E1.31 from 127.0.0.1: {source['hint']}"]
    assert "stream.e131.channels = 512" in source["hint"]


def test_only_allowed_senders_are_shown_or_answered(start_sign, udp, port):
    sign = start_sign(config("ddp", port, shared='allow = [ "127.0.0.2" ];'))
    query = lighting.ddp(0, b"", flags=0x42, kind=0, device=251)
    send(udp, lighting.ddp_frame(sample_picture()) + [query], port)
    with udp_socket(address=("127.0.0.2", 0)) as allowed:
        send(allowed, [query], port)
        assert json.loads(allowed.recv(1024)[10:])["status"]["mod"] == "64x32"
    udp.setblocking(False)
    pytest.raises(BlockingIOError, udp.recv, 1024)
    assert stream_status(sign)["rejected"] == 7
    assert sign.frame().getbbox() is None


def test_a_flood_starves_nothing_and_leaves_the_log_short(start_sign, udp, port):
    sign = start_sign(config("e131", port))
    noise = random.Random(1)
    packets = [noise.randbytes(noise.randrange(700)) for _ in range(1000)]
    flood = threading.Thread(target=send, args=(udp, packets * 50, port))
    flood.start()
    for brightness in range(90, 101):
        assert sign.call("PATCH", "display", {"brightness": brightness})
        assert sign.status()["source"] == "idle"
    flood.join()
    wait_for(lambda: (status := stream_status(sign))["rejected"] + status["kernel_drops"] == 50000)
    assert 0 < sign.log.count("rejected a packet") <= 20

    send(udp, lighting.e131_frame(sample_picture()), port)
    wait_for_panels(sign, sample_picture())


def test_a_reload_listens_again_with_the_new_settings(start_sign, udp, port):
    sign = start_sign(config("artnet", port))
    assert sign.reload(config("artnet", port, "universe = 300; timeout = 0;"))
    send(udp, lighting.artnet_frame(sample_picture(), first=300), port)
    wait_for_panels(sign, sample_picture())
    assert "sharing" not in sign.log


def test_a_held_frame_outlasts_reloads_that_leave_the_stream_alone(start_sign, udp, port):
    text = config("e131", port, shared='zone = "all";') + 'zones = ({ name = "all"; });'
    sign = start_sign(text)
    send(udp, lighting.e131_frame(sample_picture()), port)
    wait_for_panels(sign, sample_picture())

    assert sign.reload(text.replace('driver = "hub75";', 'driver = "hub75"; spread = 2;'))
    wait_for_panels(sign, sample_picture())
    assert not sign.reload(text + 'http = { certificate = "missing"; key = "missing"; };')
    assert (sign.status()["source"], stream_status(sign)["frames"]) == ("stream", 1)
    assert sign.get("stream")["zone"] == "all"

    assert sign.reload(text.replace('zone = "all";', 'zone = "all"; color_order = "GRB";'))
    assert (sign.status()["source"], sign.get("stream")["color_order"]) == ("idle", "GRB")


def test_a_port_is_shared_if_its_owner_allows(start_sign, tmp_path, udp):
    port = udp.getsockname()[1]
    (tmp_path / "conf").write_text(config("e131", port))
    refused = run(LEDSIGND, "-c", tmp_path / "conf", "--simulate", "--state-dir", tmp_path,
                  "--listen", "127.0.0.1:0")
    assert refused.returncode == 1 and "stream.e131.port" in refused.stderr

    udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    hint, = stream_status(start_sign(config("e131", port)))["hints"]
    assert "another program" in hint
