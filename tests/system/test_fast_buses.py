# SPDX-License-Identifier: MIT
"""The bus bcm on a model of the Pi's registers, and rp1 in the PIO emulator of rp2040js."""
import os
import signal

import pytest

from hardware import (CLK, HAT, HAT_PWM, OE, REGULAR, FakeBoard, Recording, hub75_cable, make,
                      noise, one_output, output_status, show)
from harness import SOURCE, run

INVERTED = "invert_oe = true; invert_clock = true; invert_data = true;"
INVERTED_CABLE = hub75_cable(*REGULAR.lines, rest=1 << CLK)
PANELS = pytest.mark.parametrize("keys, cable, height", [
    ("layout = { rows = 3; chains = 3; };", REGULAR, 48),
    ('wiring = "adafruit-hat-pwm"; chip = "fm6126a"; latch_clocks = 3;', HAT_PWM, 16),
    (INVERTED + "row_address = 3; spread = 2;", INVERTED_CABLE, 16),
], ids=["three chains", "fm6126a", "inverted"])


@pytest.fixture
def new_board(tmp_path, start_sign):
    return lambda kind: FakeBoard(tmp_path / kind, start_sign, kind)


@pytest.fixture
def daemon():
    """With its register accesses sent to the model."""
    return make("tests/hardware/ledsignd-registers")


@PANELS
def test_bcm_pwm_keeps_every_shade_through_interrupts(new_board, daemon, keys, cable, height):
    board, config, picture = new_board("pi3"), one_output("hub75", keys), noise(32, height)
    board.set(stall_ns=30000)
    status, log = board.play(config, picture, daemon)
    recording = board.record(cable)
    assert status["bus"] == "bcm" and "the CPU times OE" not in log
    assert recording.error(config, picture) < 0.5
    assert recording.ends_dark


def test_interrupts_do_spoil_pulses_that_the_cpu_times(new_board, daemon):
    board, picture = new_board("pi3"), noise(32, 16)
    config = one_output("hub75", 'wiring = "adafruit-hat";')
    board.set(stall_ns=30000)
    board.play(config, picture, daemon)
    assert board.record(HAT).error(config, picture) > 2


@pytest.mark.parametrize("kind, oe", [("pi0", 18), ("pi4", 18), ("pi4", 12)])
def test_bcm_pulses_are_as_long_as_asked(new_board, daemon, kind, oe):
    board = new_board(kind)
    board.play(one_output("hub75", f"lsb_ns = 140; spread = 1; pins = {{ oe = {oe}; }};"),
               noise(32, 16), daemon)
    recording = board.record(hub75_cable(*REGULAR.lines[:OE], oe))
    assert set(recording.pulses) == {140 << plane for plane in range(11)}
    assert recording.slept_ns > sum(recording.pulses) / 4


def test_bcm_dims_by_shorter_pulses_at_the_same_rate(new_board, daemon):
    def play(kind, brightness):
        board = new_board(kind)
        config = one_output("hub75", "lsb_ns = 400; depth = 8;", f"brightness = {brightness};")
        status, _ = board.play(config, noise(32, 16), daemon)
        recording = board.record(REGULAR)
        assert recording.error(config, noise(32, 16)) < 0.5
        edges = recording.edges(OE)
        return sum(recording.pulses) / (edges[-1] - edges[0]), status["expected_hz"]

    (full, full_hz), (quarter, quarter_hz) = play("pi3", 100), play("pi4", 25)
    assert quarter / full == pytest.approx(0.25, rel=0.05)
    assert quarter_hz == full_hz


@pytest.mark.parametrize("store_ns, clock_hz, period_ns", [
    (3, 10_000_000, 102), (8, 20_000_000, 56), (16, 2_000_000, 512), (3, 30_000_000, 45),
    (45, 20_000_000, 135)])
def test_bcm_calibrates_its_slowdown(new_board, daemon, store_ns, clock_hz, period_ns):
    board, picture = new_board("pi4"), noise(32, 16, (0, 255))
    config = one_output("hub75", f"depth = 1; clock_hz = {clock_hz};")
    board.set(store_ns=store_ns)
    board.play(config, picture, daemon)
    recording = board.record(REGULAR)
    assert recording.shortest_clock_ns == period_ns
    assert recording.error(config, picture) < 0.5


def test_bcm_slows_down_when_the_chip_speeds_up(new_board, daemon):
    board = new_board("pi4")
    board.set(store_ns=10)
    sign = board.start(one_output("hub75", "depth = 1;"), daemon)
    board.set(store_ns=5)
    show(sign, noise(32, 16), refreshes=140)
    assert sign.stop() == 0
    assert Recording(board.events[-500:], REGULAR).shortest_clock_ns in range(100, 106)


@pytest.mark.parametrize("hindrance, reason", [
    ("wiring", "only GPIO 12 and 18"), ("no root", "start as root"), ("sound", "sound driver")])
def test_bcm_times_oe_itself_without_the_pwm(new_board, daemon, hindrance, reason):
    board, picture = new_board("pi3"), noise(32, 16)
    config = one_output("hub75", 'wiring = "adafruit-hat";' if hindrance == "wiring" else "")
    if hindrance == "no root":
        board.forbid("mem")
    if hindrance == "sound":
        board.put("sys/module/snd_bcm2835/refcnt", 0)
    status, log = board.play(config, picture, daemon)
    recording = board.record(HAT if hindrance == "wiring" else REGULAR)
    assert status["bus"] == "bcm" and reason in log
    assert recording.error(config, picture) < 1.5
    assert recording.ends_dark


def test_bcm_times_oe_itself_on_a_long_chain(new_board, daemon):
    """Pulses are padded, timed by the clock, or run beside the next shift, by their length."""
    board, picture = new_board("pi3"), noise(256, 16)
    config = one_output("hub75", 'wiring = "adafruit-hat"; layout = { columns = 8; }; spread = 1;')
    board.play(config, picture, daemon)
    recording = board.record(HAT)
    assert recording.error(config, picture) < 1.5
    assert any(HAT.is_lit(levels) and levels >> CLK & 1 for _, levels in recording.changes)


@pytest.mark.parametrize("wiring, cable", [("regular", REGULAR), ("adafruit-hat", HAT)])
def test_bcm_ends_dark_after_a_crash(new_board, daemon, wiring, cable):
    board = new_board("pi3")
    board.crash_while_lit(one_output("hub75", f'wiring = "{wiring}";'), noise(32, 16), cable,
                          signal.SIGSEGV, daemon)
    assert board.record(cable).pulses and board.record(cable).ends_dark


@pytest.mark.parametrize("kind, bus, devices", [("pi4", "bcm", ("mem", "gpiomem")),
                                                ("pi5", "rp1", ("pio0",))])
def test_a_reload_needs_no_rights(new_board, daemon, kind, bus, devices):
    board = new_board(kind)
    sign = board.start(one_output("hub75"), daemon)
    # Only root keeps descriptors, as only root has rights to lose.
    if kind == "pi4" or os.geteuid() == 0:
        board.forbid("gpiochip1", *devices)
    assert sign.reload(one_output("hub75", "depth = 8;"))
    show(sign, noise(32, 16))
    assert output_status(sign)["bus"] == bus
    assert sign.stop() == 0 and "the CPU times OE" not in sign.log
    assert not [event for event in board.events if event[0] == "X"]


@pytest.mark.parametrize("kind, spoil, reason", [
    ("pi4", lambda board: board.forbid("mem", "gpiomem"), "join the gpio group"),
    ("pi5", lambda board: board.remove("pio0"), "update the kernel"),
    ("pi5", lambda board: board.set(pio_claimed=1), "/dev/pio0 is in use"),
], ids=["no rights", "old kernel", "pio in use"])
def test_auto_falls_back_to_gpiod_and_says_why(new_board, daemon, kind, spoil, reason):
    board = new_board(kind)
    spoil(board)
    sign = board.start(one_output("hub75"), daemon)
    assert output_status(sign)["bus"] == "gpiod" and reason in sign.log


def emulate(board, cable, cycles_per_word=30, *fed_words):
    """By default DMA brings 6.7 million words a second."""
    result = run("node", SOURCE / "tests/hardware/pio.mjs", cycles_per_word, *fed_words,
                 input="\n".join(board.events), timeout=300)
    assert result.returncode == 0, result.stderr
    return Recording(result.stdout.splitlines(), cable)


@pytest.mark.full
@PANELS
def test_rp1_shows_every_shade(new_board, keys, cable, height):
    board, config, picture = new_board("pi5"), one_output("hub75", keys), noise(32, height)
    status, _ = board.play(config, picture)
    recording = emulate(board, cable)
    assert status["bus"] == "rp1"
    assert recording.error(config, picture) < 0.5
    assert recording.ends_dark


@pytest.mark.full
def test_rp1_pulses_do_not_depend_on_the_feed(new_board):
    """Eight panels make a refresh span several of the kernel's buffers."""
    board, picture = new_board("pi5"), noise(256, 16)
    config = one_output("hub75", "layout = { columns = 8; }; spread = 1; clock_hz = 20000000;")
    board.play(config, picture)
    for cycles_per_word in 1, 74:
        recording = emulate(board, REGULAR, cycles_per_word)
        assert set(recording.pulses) == {130 << plane for plane in range(11)}
        assert recording.error(config, picture) < 0.5
        assert recording.shortest_clock_ns >= 50
        assert any(REGULAR.is_lit(levels) and levels >> CLK & 1 for _, levels in recording.changes)


@pytest.mark.full
def test_rp1_ends_dark_wherever_its_feed_stops(new_board):
    board = new_board("pi5")
    sign = board.start(one_output("hub75"))
    show(sign, noise(32, 16))
    assert sign.stop(signal.SIGKILL) != 0
    for words in 300, 520, 777, 1500:
        recording = emulate(board, REGULAR, 30, words)
        assert recording.pulses and recording.ends_dark


@pytest.mark.parametrize("kind, warns", [("pi4", True), ("pi5", False)])
def test_only_a_bus_that_needs_real_time_warns_without_it(new_board, daemon, kind, warns):
    status, log = new_board(kind).play(one_output("hub75"), noise(32, 16), daemon)
    assert "real-time priority" in status["realtime"]
    assert ("may flicker, as it did not get" in log) == warns


def test_rp1_stops_its_machines_dark_after_a_fatal_signal(new_board):
    board = new_board("pi5")
    sign = board.start(one_output("hub75"))
    show(sign, noise(32, 16))
    assert sign.stop(signal.SIGABRT) != 0
    stop, set_levels = (event.split() for event in board.events[-2:])
    assert stop == ["P", "37", "03000000"]
    assert set_levels == ["P", "35", "01000000" + 2 * (1 << 18).to_bytes(4, "little").hex()]
