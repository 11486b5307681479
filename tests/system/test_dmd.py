# SPDX-License-Identifier: MIT
"""DMD panels through the real daemon, judged by the model's picture and by the trace."""
import pytest
from PIL import Image

from hardware import output_status
from harness import DATA, LEDSIGND, run
from wires import clocked_bytes, read_trace

WALL = "layout = { columns = 4; rows = 2; };"


def dmd(keys):
    return f'display = {{ gamma = 1; }}; outputs = ( {{ driver = "dmd"; {keys} }} );'


def reference_picture(name):
    """In a PBM file 1 is black, and here it is lit."""
    return Image.open(DATA / "dmd" / f"{name}.pbm").convert("L").point(
        lambda value: 255 - value).convert("RGB")


@pytest.mark.parametrize("name", ["1x1", "2x2"])
def test_the_trace_has_the_reference_bytes_in_the_right_phases(start_sign, name):
    sign = start_sign(dmd(f"layout = {{ columns = {name[0]}; rows = {name[2]}; }};"))
    sign.hold(reference_picture(name))
    changes = read_trace(sign, "dmd")

    assert list(changes[0].levels) == ["R", "CLK", "SCLK", "A", "B", "OE"]
    assert clocked_bytes(changes, "R", "CLK") == bytes.fromhex(
        (DATA / "dmd" / f"{name}.hex").read_text())
    lit = [at.levels for at in changes if "OE" in at.rose]
    assert [(levels["B"], levels["A"]) for levels in lit] == [(0, 0), (0, 1), (1, 0), (1, 1)]
    assert [at.levels["OE"] for at in changes if "SCLK" in at.rose] == [0, 0, 0, 0]
    assert changes[0].levels["OE"] == changes[-1].levels["OE"] == 0
    assert sign.panels("dmd").tobytes() == reference_picture(name).tobytes()
    assert output_status(sign)["faults"] == 0


def test_a_wall_is_above_200_hz_and_dims_by_the_enable_line(start_sign):
    sign = start_sign(dmd(WALL))
    sign.hold(Image.new("RGB", (128, 32), "red"))

    def lit_share():
        changes = read_trace(sign, "dmd")
        assert changes[-1].time_ns < 1e9 / 200
        return sum(after.time_ns - at.time_ns for at, after in zip(changes, changes[1:])
                   if at.levels["OE"]) / changes[-1].time_ns

    full = lit_share()
    assert full > 0.9
    sign.call("PATCH", "display", {"brightness": 25})
    assert lit_share() == pytest.approx(full / 4, rel=0.01)
    assert sign.panels("dmd").getcolors() == [(128 * 32, (64, 64, 64))]


def test_grey_levels_on_an_inverted_clone(start_sign):
    sign = start_sign(dmd("depth = 4; invert_data = true; invert_oe = true;"))
    ramp = Image.frombytes("L", (32, 16), bytes(17 * (i % 16) for i in range(512))).convert("RGB")
    sign.hold(ramp)
    assert sign.panels("dmd").tobytes() == ramp.tobytes()


def test_a_wrong_setting_looks_as_it_would_on_the_wall(start_sign):
    sign = start_sign(dmd("wired = { invert_data = true; };"))
    picture = reference_picture("1x1")
    sign.hold(picture)
    assert sign.panels("dmd").tobytes() == picture.point(lambda value: 255 - value).tobytes()

    assert sign.reload(dmd("wired = { invert_oe = true; };"))
    sign.hold(picture)
    sign.panels("dmd")
    assert output_status(sign)["faults"] > 0


def test_a_missing_device_is_named_with_its_cure(tmp_path):
    config = tmp_path / "ledsign.conf"
    config.write_text(dmd('spi = "/dev/spidev99.0";'))
    result = run(LEDSIGND, "-c", config, "--state-dir", tmp_path, "--listen", "127.0.0.1:0")
    assert result.returncode == 1
    for words in "/dev/spidev99.0", "enable SPI", "--simulate":
        assert words in result.stderr
