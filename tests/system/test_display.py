# SPDX-License-Identifier: MIT
"""From the canvas to the panels: layouts, layers, the power limit, trials and test patterns."""
import socket

import pytest
from PIL import Image, ImageOps

from harness import ONE_PANEL, free_port, sample_picture, wait_for

RED, BLUE, YELLOW = (255, 0, 0), (0, 0, 255), (255, 255, 0)


def colors(picture):
    return {color for _, color in picture.getcolors(picture.width * picture.height)}


def one_bit(picture):
    return Image.frombytes("RGB", picture.size, b"".join(
        bytes([255 * (max(pixel) >= 128)] * 3) for pixel in picture.getdata()))


@pytest.mark.parametrize("rotate, mirror", [(0, False), (90, False), (180, True), (270, True)])
def test_three_families_share_a_turned_canvas(start_sign, rotate, mirror):
    sign = start_sign(f"""display = {{ gamma = 1; rotate = {rotate}; mirror = {mirror}; }};
        outputs = (
          {{ driver = "hub75"; panel = {{ width = 32; height = 16; }}; layout = {{ panels = (
               {{ x = 0; rotate = 90; }}, {{ x = 16; y = 16; }}, {{ x = 48; rotate = 270; }},
               {{ x = 16; rotate = 180; }} ); }}; }},
          {{ driver = "dmd"; y = 32; layout = {{ columns = 2; rows = 2; }}; }},
          {{ driver = "10lol"; protocol = 1; x = 56;
             layout = {{ columns = 2; rows = 3; order = "columns"; serpentine = true; }}; }} );""")
    canvas = sample_picture(*((64, 72) if rotate % 180 else (72, 64)))
    sign.hold(canvas)
    wall = (ImageOps.mirror(canvas) if mirror else canvas).rotate(-rotate, expand=True)
    assert sign.frame() == canvas
    assert sign.panels("hub75") == wall.crop((0, 0, 64, 32))
    assert sign.panels("dmd") == one_bit(wall.crop((0, 32, 64, 64)))
    assert sign.panels("10lol") == wall.crop((56, 0, 72, 24))
    assert [output["faults"] for output in sign.status()["outputs"]] == [0, 0, 0]


def test_layers_cover_each_other_and_come_back(start_sign):
    def shows(source, color):
        wait_for(lambda: sign.status()["source"] == source
                 and sign.panels().getpixel((0, 0)) == color)

    port = free_port(socket.SOCK_DGRAM)
    sign = start_sign(ONE_PANEL + f"stream = {{ ddp = {{ port = {port}; timeout = 0; }}; }};")
    shows("idle", (0, 0, 0))
    sign.post(text="a", background="red")
    shows("messages", RED)
    sign.hold(Image.new("RGB", (64, 32), BLUE))
    shows("frame", BLUE)
    sign.signctl("stream", input=bytes(YELLOW) * 2048, text=False, check=True)
    shows("stream", YELLOW)
    sign.post(text="a", background="lime", priority="alert", repeat="unlimited")
    shows("messages", (0, 255, 0))
    for route, source, color in [("alerts", "stream", YELLOW), ("stream", "frame", BLUE),
                                 ("frame", "messages", RED), ("messages", "idle", (0, 0, 0))]:
        sign.call("DELETE", route)
        shows(source, color)


def test_an_unchanged_picture_is_not_encoded_again(sign):
    sign.hold(sample_picture())
    frames = sign.status()["outputs"][0]["frames"]
    sign.hold(sample_picture())
    sign.post(text="hidden", effect="scroll")
    assert sign.status()["outputs"][0]["frames"] == frames


def test_the_power_limit_dims_only_frames_that_exceed_it(start_sign):
    sign = start_sign("""display = { gamma = 1; supply_watts = 20; }; outputs = (
        { name = "main"; driver = "hub75"; panel_watts = 24; layout = { columns = 2; }; },
        { driver = "dmd"; panel_watts = 2; } );""")
    for color, brightness, watts, light in [("white", 100, 20, 0.4), ("red", 100, 18, 1),
                                            ("white", 30, 15, 0.3)]:
        sign.call("PATCH", "display", {"brightness": brightness})
        sign.hold(Image.new("RGB", (128, 32), color))
        status = sign.status()
        assert (status["watts"], status["light"]) == pytest.approx((watts, light))
        assert status["power_limited"] == (watts == 20)
        assert sign.panels().getpixel((5, 5))[0] == pytest.approx(255 * light, abs=2)


def test_a_trial_mends_a_wall_that_is_wired_otherwise(start_sign):
    truth = 'layout = { columns = 2; start = "top-left"; };'
    sign = start_sign(ONE_PANEL.replace(
        '"hub75";', f'"hub75"; layout = {{ columns = 2; }}; wired = {{ {truth} }};'))
    picture = sample_picture(128)
    sign.hold(picture)
    assert sign.panels() == picture.rotate(180)
    sign.call("PUT", "outputs/main/trial", truth)
    assert sign.panels() == picture
    sign.call("DELETE", "outputs/main/trial")
    assert sign.panels() == picture.rotate(180)


def test_a_trial_keeps_room_for_zones_and_cannot_name_devices(start_sign):
    sign = start_sign("""outputs = ( { driver = "dmd"; layout = { columns = 2; }; } );
                         zones = ( { name = "right"; x = 32; width = 32; } );""")
    sign.call("PUT", "outputs/dmd/trial", "layout = { rows = 2; };")
    for text, cause in [('spi = "/etc/passwd";', "cannot change devices"),
                        ('bus = "gpiod";', "trial:1: bus: unknown key"),
                        ('@include "/etc/passwd"', "not supported"),
                        ("layout = { rows = 0; };", "trial:1: layout.rows: 0 is out of range")]:
        reply = sign.request("PUT", "outputs/dmd/trial", text)
        assert reply.status == 400 and cause in reply.json["detail"]
    assert sign.frame().size == (64, 32)


def test_every_pattern_is_drawn_on_every_family(start_sign):
    sign = start_sign("""display = { gamma = 1; }; outputs = ( { driver = "hub75"; },
        { driver = "dmd"; x = 64; }, { driver = "10lol"; protocol = 2; x = 96; } );""")
    seen = set()
    for pattern in sign.get("patterns")["patterns"]:
        sign.call("PUT", "pattern", {"name": pattern["name"]})
        assert sign.panels("hub75") == sign.frame().crop((0, 0, 64, 32))
        seen.add(sign.frame().tobytes())
    assert len(seen) == 10
    reply = sign.request("PUT", "pattern", {"name": "gird"})
    assert reply.status == 400 and 'did you mean "grid"' in reply.json["detail"]


@pytest.mark.parametrize("dead", ["", *"ABCDE"])
def test_the_address_pattern_names_a_dead_line(start_sign, dead):
    wired = f'wired = {{ dead_lines = "{dead}"; }};' if dead else ""
    sign = start_sign(f"""display = {{ gamma = 1; }}; outputs = (
        {{ name = "main"; driver = "hub75"; panel = {{ height = 64; }}; {wired} }} );""")
    sign.call("PUT", "pattern", {"name": "address"})
    panels = sign.panels()
    assert dead == "".join(line for n, line in enumerate("ABCDE")
                           if YELLOW in colors(panels.crop((12 * n, 0, 12 * n + 12, 64))))
