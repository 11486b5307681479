# SPDX-License-Identifier: MIT
"""HUB75 panels through the real daemon, judged by the model's picture and by the trace."""
import os
import re
from collections import defaultdict, namedtuple
from pathlib import Path

import pytest
from PIL import Image

from hardware import output_status
from harness import LEDSIGND, SOURCE, run, sample_picture
from wires import read_trace

COLORS = ["R1", "G1", "B1", "R2", "G2", "B2"]
FOUR_PANELS = "layout = { columns = 4; }; clock_hz = 20000000; spread = 8;"

Pulse = namedtuple("Pulse", "start end address columns")


def hub75(keys, display="gamma = 1;"):
    output = f'name = "main"; driver = "hub75"; {keys}'
    return f"display = {{ {display} }}; outputs = ( {{ {output} }} );"


def check(tmp_path, keys):
    (tmp_path / "sign.conf").write_text(hub75(keys))
    return run(LEDSIGND, "--check", "-c", tmp_path / "sign.conf")


def address(levels):
    return sum(levels[line] << bit for bit, line in enumerate("ABCDE"))


def read_pulses(changes):
    """What a plain panel would light. Nothing but data may move while it does."""
    pulses, shifted, latched, start = [], [], [], None
    for before, at in zip(changes, changes[1:]):
        if "CLK" in at.rose:
            shifted.append(at.levels)
        if "LAT" in at.rose:
            latched, shifted = shifted, []
        if not (before.levels["OE"] and at.levels["OE"]):
            assert address(before.levels) == address(at.levels)
            assert not before.levels["LAT"] and not at.levels["LAT"]
        if before.levels["OE"] > at.levels["OE"]:
            start = at.time_ns
        if "OE" in at.rose:
            pulses.append(Pulse(start, at.time_ns, address(at.levels), latched))
    assert changes[0].levels["OE"] and changes[-1].levels["OE"]
    return pulses


def lit_times(pulses, wire):
    """Nanoseconds by column and address."""
    times = defaultdict(int)
    for pulse in pulses:
        for x, levels in enumerate(pulse.columns):
            times[x, pulse.address] += levels[wire] * (pulse.end - pulse.start)
    return times


def test_the_trace_alone_gives_the_picture_on_three_chains(start_sign):
    sign = start_sign(hub75("panel = { width = 32; height = 16; }; depth = 8; lsb_ns = 100;"
                            "layout = { columns = 2; rows = 3; chains = 3; };"))
    picture = sample_picture(64, 48)
    sign.hold(picture)
    changes = read_trace(sign, "main")
    wires = [color + chain for chain in ["", "_1", "_2"] for color in COLORS]

    assert list(changes[0].levels) == [*COLORS, *"ABCDE", "CLK", "LAT", "OE", *wires[6:]]
    pulses = read_pulses(changes)
    for index, wire in enumerate(wires):
        assert lit_times(pulses, wire) == {
            (x, row): 100 * picture.getpixel((x, index // 3 * 8 + row))[index % 3]
            for x in range(64) for row in range(8)}


def test_four_panels_are_fast_bright_and_steady(start_sign):
    sign = start_sign(hub75(FOUR_PANELS, display=""))
    sign.hold(Image.new("RGB", (256, 32), "white"))
    changes = read_trace(sign, "main")
    pulses, period = read_pulses(changes), changes[-1].time_ns

    assert 1e9 / period >= 165
    assert output_status(sign)["expected_hz"] == pytest.approx(1e9 / period, rel=0.01)
    assert sum(pulse.end - pulse.start for pulse in pulses) / period >= 0.7
    assert min(pulse.end - pulse.start for pulse in pulses) == 130
    assert set(lit_times(pulses, "G2").values()) == {2047 * 130}
    for row in range(16):
        own = [pulse for pulse in pulses if pulse.address == row]
        starts = [pulse.start for pulse in own[1:]] + [own[0].start + period]
        assert max(start - pulse.end for pulse, start in zip(own, starts)) <= 1e6
    changed = [at.time_ns for before, at in zip(changes, changes[1:])
               if address(before.levels) != address(at.levels)]
    assert min(next(pulse.start for pulse in pulses if pulse.start > time) - time
               for time in changed) >= 2000


def test_a_quarter_of_the_brightness_is_a_quarter_of_the_light_in_200_levels(start_sign):
    sign = start_sign(hub75("", display=""))
    ramp = Image.new("L", (64, 32))
    ramp.putdata(range(256))
    sign.hold(ramp.convert("RGB"))

    def light(brightness):
        sign.call("PATCH", "display", {"brightness": brightness})
        changes = read_trace(sign, "main")
        pulses = read_pulses(changes)
        assert min(pulse.end - pulse.start for pulse in pulses) >= 50
        times = lit_times(pulses, "R1")
        return [times[value % 64, value // 64] / changes[-1].time_ns for value in range(256)]

    full, half, quarter = light(100), light(50), light(25)
    assert half == pytest.approx([share / 2 for share in full], rel=0.005)
    assert quarter[255] == pytest.approx(full[255] / 4, rel=0.005)
    assert quarter == sorted(quarter) and len(set(quarter)) >= 200
    # Half of the values' range is 18.6 % of the light, by the CIE 1931 curve.
    assert full[128] / full[255] == pytest.approx(0.186, abs=0.001)
    assert output_status(sign)["faults"] == 0


def test_a_black_frame_sends_only_the_initialisation_to_every_chain(start_sign):
    sign = start_sign(hub75('chip = "fm6127"; layout = { rows = 2; chains = 2; };'))
    sign.hold(Image.new("RGB", (64, 64)))
    changes = read_trace(sign, "main")
    clocks = [at.levels for at in changes if "CLK" in at.rose]

    assert all(at.levels["OE"] for at in changes)
    for wire in ["R1", "B2", "G1_1"]:
        assert "".join(str(levels[wire]) for levels in clocks) == "".join(
            f"{value:016b}" * 4 for value in [0xFFCE, 0xE062, 0x5F00])
    assert "".join(str(levels["LAT"]) for levels in clocks) == "".join(
        ("1" * count).rjust(64, "0") for count in [11, 12, 10])


@pytest.mark.parametrize("kind, data, first_two_rows", [
    ("ab-shift", "B", "11100" "11011"),
    ("abc-shift", "C", "0001" "0010"),
    ("sm5266", "B", "00000001" "00000010"),
    ("sm5368", "C", "1" "0"),
])
def test_row_registers_get_their_bits(start_sign, kind, data, first_two_rows):
    sign = start_sign(hub75(f'row_address = "{kind}"; scan = 4; depth = 1;'))
    sign.hold(Image.new("RGB", (64, 32), "white"))
    bits = "".join(str(at.levels[data]) for at in read_trace(sign, "main") if "A" in at.rose)

    assert bits.startswith(first_two_rows) and len(bits) == 2 * len(first_two_rows)


@pytest.mark.parametrize("setting", [
    'multiplex = "checkered";', 'color_order = "brg";', 'row_address = "sm5368";',
    'chip = "fm6126a";', "invert_oe = true;", "invert_data = true;", "invert_clock = true;",
])
def test_panels_look_wrong_until_the_setting_matches(start_sign, setting):
    wall = "layout = { columns = 2; rows = 2; };"
    picture = sample_picture(128, 64)
    sign = start_sign(hub75(f"{wall} wired = {{ {setting} }};"))
    sign.hold(picture)
    assert sign.panels().tobytes() != picture.tobytes()

    assert sign.reload(hub75(f"{wall} {setting} wired = {{ {setting} }};"))
    sign.hold(picture)
    assert sign.panels().tobytes() == picture.tobytes()
    assert output_status(sign)["faults"] == 0


def test_check_gives_the_rate_and_the_pins(tmp_path):
    result = check(tmp_path, f'{FOUR_PANELS} wiring = "adafruit-hat";')

    assert result.returncode == 0, result.stderr
    assert re.search(r"\b173(\.\d)? Hz", result.stdout)
    assert "CLK=17 LAT=21 OE=4" in result.stdout


def test_a_chip_that_cannot_work_is_refused_by_name(tmp_path):
    result = check(tmp_path, 'chip = "mbi5153";')

    assert result.returncode == 2
    assert re.search(r"sign.conf:1: .*MBI5153 is an S-PWM chip", result.stderr)


@pytest.mark.full
def test_a_32_bit_build_uses_neon_only_where_the_processor_has_it():
    programs = ["tests/unit/scan/test_hub75_encoder", "tests/unit/scan/test_hub75"]
    built = run(SOURCE / "tools/cross", "armhf", *programs, timeout=900)
    assert built.returncode == 0, built.stderr
    sysroot = run(SOURCE / "tools/sysroot", "armhf", check=True).stdout.strip()
    folder = Path(os.environ.get("LEDSIGN_CROSS", SOURCE / "build")) / "armhf"

    def emulate(cpu, program):
        result = run("qemu-arm", "-cpu", cpu, "-L", sysroot, folder / program, timeout=300)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    assert "OK ] the_vector_kernel" in emulate("cortex-a7", programs[0])
    assert "SKIPPED ] the_vector_kernel" in emulate("max,neon=off", programs[0])
    assert "OK ] every_setting" in emulate("max,neon=off", programs[1])
