# SPDX-License-Identifier: MIT
"""10LOL boards through the real daemon: on the model, and behind a serial port of our own."""
import os
import signal
import termios

import pytest
from PIL import Image

from harness import LEDSIGND, run, sample_picture, wait_for
from wires import clocked_bytes, read_trace

CONNECT = "ff ff ff ff e0 f0 f1 f2"
PICTURE = sample_picture(16, 8)
BLACK = bytes(16 * 8 * 3)


def lol(keys, protocol=2):
    return ('display = { gamma = 1; }; outputs = ( { driver = "10lol"; layout = { columns = 2; };'
            f' protocol = {protocol}; {keys} }} );')


def shown_by(stream):
    """The picture on two protocol 2 boards that were switched on as these bytes began."""
    stream = stream[max(stream.find(bytes.fromhex(CONNECT)), 0):]
    pages = [[Image.new("RGB", (8, 8)) for _ in range(2)] for _ in range(2)]
    selected, shown, written = (), 0, 0
    for command, *data in zip(*[iter(stream)] * 4):
        if command == 0xe1:
            selected = [board for board in (0, 1) if data[0] in (board, 0xff)]
        elif command == 0x80:
            shown, written = data[1:]
        elif command < 64:
            for board in selected:
                pages[board][written].putpixel((command % 8, command // 8), tuple(data))
    wall = Image.new("RGB", (16, 8))
    for board in 0, 1:
        wall.paste(pages[board][shown], (8 * board, 0))
    return wall.tobytes()


class Bridge:
    """A pseudo-terminal behind a link, so that it can be unplugged and come back."""

    def __init__(self, link):
        self.link = link
        self.plug_in()

    def plug_in(self):
        self.far, self.near = os.openpty()
        os.set_blocking(self.far, False)
        self.link.symlink_to(os.ttyname(self.near))
        self.received = b""

    def unplug(self):
        self.link.unlink()
        os.close(self.far)
        os.close(self.near)

    def read(self):
        try:
            while True:
                self.received += os.read(self.far, 4096)
        except BlockingIOError:
            return self.received

    def wait_for_picture(self, pixels):
        wait_for(lambda: shown_by(self.read()) == pixels, "the picture on the serial port")

    def wait_for_bytes(self, text):
        wait_for(lambda: bytes.fromhex(text) in self.read(), text)


@pytest.fixture
def bridge(tmp_path):
    bridge = Bridge(tmp_path / "ttyACM0")
    yield bridge
    bridge.unplug()


@pytest.fixture
def start_bridged(bridge, start_sign):
    def start(keys="resync = 0;", protocol=2, **options):
        return start_sign(lol(f'serial = "{bridge.link}"; {keys}', protocol), args=(), **options)

    return start


@pytest.mark.parametrize("protocol", [1, 2])
def test_the_model_shows_each_frame(start_sign, protocol):
    sign = start_sign(lol("first_address = 40;", protocol))
    for picture in PICTURE, PICTURE.rotate(180), PICTURE:
        sign.hold(picture)
        assert sign.panels("10lol").tobytes() == picture.tobytes()
    assert sign.status()["outputs"][0]["faults"] == 0


def test_the_trace_is_spi_mode_3_at_1_mhz(start_sign):
    sign = start_sign(lol(""))
    sign.hold(PICTURE)
    changes = read_trace(sign, "10lol")
    edges = [change.time_ns for change in changes if "SCK" in change.rose]

    assert list(changes[0].levels) == ["MOSI", "SCK"]
    assert changes[0].levels["SCK"] == changes[-1].levels["SCK"] == 1
    assert min(after - before for before, after in zip(edges, edges[1:])) == 1000
    assert shown_by(clocked_bytes(changes, "MOSI", "SCK")) == PICTURE.tobytes()


@pytest.mark.parametrize("keys", ["wired = { protocol = 1; };", "clock_hz = 2000000;"])
def test_a_wrong_setting_gives_faults_and_a_wrong_picture(start_sign, keys):
    sign = start_sign(lol(keys))
    sign.hold(PICTURE)
    assert sign.panels("10lol").tobytes() != PICTURE.tobytes()
    assert sign.status()["outputs"][0]["faults"] > 0


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGSEGV, signal.SIGABRT])
def test_the_bridge_gets_the_picture_and_is_left_dark(bridge, start_bridged, ending):
    sign = start_bridged()
    assert termios.tcgetattr(bridge.near)[5] == termios.B115200
    sign.hold(PICTURE)
    bridge.wait_for_picture(PICTURE.tobytes())
    assert (sign.stop(ending) == 0) == (ending == signal.SIGTERM)
    bridge.wait_for_picture(BLACK)


def test_a_still_picture_is_sent_again_and_the_balance_is_not(bridge, start_bridged):
    sign = start_bridged("resync = 0.1; balance = [48, 68, 64];")
    sign.hold(PICTURE)
    bridge.wait_for_bytes("c0 30 44 40")

    bridge.received = b""
    bridge.wait_for_picture(PICTURE.tobytes())
    assert bytes.fromhex("c0 30 44 40") not in bridge.received


@pytest.mark.parametrize("protocol, sequence", [
    (1, f"{CONNECT} e1 f5 f2 f9 e0 f0 f1 f2 e1 fa fd f6"), (2, f"{CONNECT} d0 f5 f2 f9")])
def test_signctl_sets_an_address(bridge, start_bridged, protocol, sequence):
    result = start_bridged(protocol=protocol).signctl("set-address", "41")
    assert result.returncode == 0, result.stderr
    bridge.wait_for_bytes(sequence)


def test_an_unplugged_bridge_is_reported_and_picked_up_again(bridge, start_bridged):
    sign = start_bridged("resync = 0.1;")
    sign.hold(PICTURE)
    bridge.unplug()
    sign.wait_log(f"{bridge.link}.*plug it in")
    bridge.plug_in()
    bridge.wait_for_picture(PICTURE.tobytes())


def start_failure(tmp_path, keys):
    config = tmp_path / "ledsign.conf"
    config.write_text(lol(keys))
    result = run(LEDSIGND, "-c", config, "--state-dir", tmp_path, "--listen", "127.0.0.1:0")
    assert result.returncode == 1
    return result.stderr


def test_a_port_that_is_taken_is_refused(tmp_path, bridge, start_bridged):
    start_bridged()
    assert "in use by another" in start_failure(tmp_path, f'serial = "{bridge.link}";')


@pytest.mark.parametrize("key, cause", [("spi", "not an SPI device"), ("serial", "not a serial")])
def test_a_file_that_is_no_such_device_is_left_alone(tmp_path, key, cause):
    file = tmp_path / "notes.txt"
    file.write_text("keep me")
    assert cause in start_failure(tmp_path, f'{key} = "{file}";')
    assert file.read_text() == "keep me"
