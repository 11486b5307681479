# SPDX-License-Identifier: MIT
"""The ddp output, and a wall of several signs."""
import signal
import struct

import pytest
from PIL import Image

from harness import LEDSIGND, ONE_PANEL, run, sample_picture, wait_for
from lighting import udp_socket, wait_for_panels


def config(targets, keys="", display="gamma = 1;"):
    return f"""display = {{ {display} }};
        outputs = ( {{ driver = "ddp"; targets = {targets}; {keys} }} );"""


@pytest.fixture
def device():
    with udp_socket() as udp:
        yield udp


def target(device):
    return f'"127.0.0.1:{device.getsockname()[1]}"'


def receive(device, pushes=1):
    """Returns the data up to the last push, which must all come before the first."""
    data, pushed = b"", 0
    while pushed < pushes:
        packet = device.recv(2000)
        flags, _, kind, display, _, size = struct.unpack(">BBBBIH", packet[:10])
        assert (flags & ~1, kind, display, size) == (0x40, 0x0b, 1, len(packet) - 10)
        assert size <= 1440 and not (size and pushed)
        data += packet[10:]
        pushed += flags & 1
    return data


def test_all_data_goes_before_any_push_and_is_kept_alive(start_sign, device):
    panels = "layout = { panels = ( { x = 0; y = 0; }, { x = 64; y = 0; rotate = 180; } ); };"
    sign = start_sign(config(f"[ {target(device)}, {target(device)} ]", panels), args=())
    picture = sample_picture(128, 32)
    sign.hold(picture)
    expected = (picture.crop((0, 0, 64, 32)).tobytes()
                + picture.crop((64, 0, 128, 32)).rotate(180).tobytes())
    wait_for(lambda: receive(device, pushes=2) == expected)
    assert receive(device, pushes=2) == expected

    assert sign.stop() == 0
    wait_for(lambda: receive(device, pushes=2) == bytes(len(expected)))


def test_brightness_is_a_share_of_light_after_the_receivers_gamma(start_sign, device):
    sign = start_sign(config(target(device), "panel = { width = 8; height = 8; };",
                             "gamma = 2; brightness = 25;"), args=())
    sign.hold(Image.new("RGB", (8, 8), (254, 100, 0)))
    assert wait_for(lambda: any(data := receive(device)) and data) == bytes([127, 50, 0]) * 64


def test_a_simulated_output_sends_nothing(start_sign, device):
    sign = start_sign(config(target(device)))
    sign.hold(sample_picture())
    assert sign.status()["outputs"][0]["frames"] > 0
    assert sign.stop() == 0
    device.setblocking(False)
    pytest.raises(BlockingIOError, device.recv, 2000)


@pytest.mark.parametrize("targets, status, text", [
    ('"[::1]:99"', 0, "::1 port 99"), ('"::1"', 0, "::1 port 4048"),
    ('[ "localhost" ]', 0, "localhost port 4048"), ('[ "::1", "::1" ]', 2, "one for each panel"),
    ('"localhost:0"', 2, "not a target"), ('"udp://localhost"', 2, "not a target"),
    ('":4048"', 2, "not a target")])
def test_targets_are_checked(tmp_path, targets, status, text):
    (tmp_path / "conf").write_text(config(targets))
    result = run(LEDSIGND, "--check", "-c", tmp_path / "conf")
    assert result.returncode == status and text in result.stdout + result.stderr


@pytest.mark.full
def test_a_wall_of_four_outlives_the_restart_of_one(start_sign, new_namespace):
    hub, boards, targets = new_namespace(), [], []
    hub.ip("link add switch type bridge")
    hub.ip("addr add 192.0.2.1/24 dev switch")
    hub.ip("link set switch up")
    for index in range(4):
        namespace = new_namespace()
        targets.append(f"192.0.2.{10 + index}")
        namespace.add_link(targets[-1], peer=hub)
        hub.ip("link set far0 down")
        hub.ip(f"link set far0 name port{index} master switch up")
        boards.append(start_sign(ONE_PANEL + 'stream = { listen = "0.0.0.0"; ddp = {}; };',
                                 namespace=namespace))
    leader = start_sign(config(str(targets).replace("'", '"'),
                               "layout = { columns = 2; rows = 2; };"), args=(), namespace=hub)

    def expect(picture, *indices):
        for index in indices:
            x, y = index % 2 * 64, index // 2 * 32
            wait_for_panels(boards[index], picture.crop((x, y, x + 64, y + 32)))

    first = sample_picture(128, 64)
    second = first.rotate(180)
    leader.hold(first)
    expect(first, 0, 1, 2, 3)
    boards[1].stop(signal.SIGKILL)
    leader.hold(second)
    expect(second, 0, 2, 3)
    boards[1].start()
    expect(second, 0, 1, 2, 3)
    for board in boards:
        wait_for(lambda: board.status()["stream"]["sources"][0]["synchronized"])
