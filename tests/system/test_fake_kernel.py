# SPDX-License-Identifier: MIT
"""The daemon with the real libgpiod and its own spidev code, on a fake kernel."""
import signal

import pytest

from hardware import (DMD, HAT, HAT_PWM, LOL, REGULAR, FakeBoard, hub75_cable, make, noise,
                      one_output, output_status, port_cable, show, tool)
from harness import LEDSIGND, run, service_manager, wait_for

BITS = (0, 255)
GPIOD = 'bus = "gpiod"; depth = 4;'
FOUR_PLANES = range(0, 256, 17)


@pytest.fixture
def board(tmp_path, start_sign):
    return FakeBoard(tmp_path / "root", start_sign, "pi3")


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.full)
                        for name in ("gpiod1", "gpiod2")])
def daemon(request):
    """Linked with each generation of libgpiod."""
    return make(f"tests/hardware/ledsignd-{request.param}",
                f"GPIOD={tool('sysroot', request.param)}")


def test_hub75_shows_every_shade_and_ends_dark(board, daemon):
    config = one_output("hub75", GPIOD + "lsb_ns = 20000; layout = { rows = 3; chains = 3; };")
    picture = noise(32, 48, FOUR_PLANES)
    status, log = board.play(config, picture, daemon)
    recording = board.record(REGULAR)
    assert recording.error(config, picture) < 1
    assert recording.ends_dark
    assert status["bus"] == "gpiod"
    assert "real-time priority" in status["realtime"] and "real-time priority" in log


def test_the_evidence_can_fail(board):
    config, picture = one_output("hub75", GPIOD), noise(32, 16, FOUR_PLANES)
    board.play(config, picture)
    a_and_b_swapped = hub75_cable(*REGULAR.lines[:6], 23, 22, *REGULAR.lines[8:])
    assert board.record(REGULAR).error(config, picture) < 4
    assert board.record(a_and_b_swapped).error(config, picture) > 200


def test_hub75_with_inverted_lines(board, daemon):
    config = one_output("hub75", GPIOD + 'wiring = "adafruit-hat"; invert_oe = true;'
                        'invert_clock = true; invert_data = true; row_address = 3;')
    picture = noise(32, 16, FOUR_PLANES)
    board.play(config, picture, daemon)
    recording = board.record(hub75_cable(*HAT.lines, rest=1 << 11))
    assert recording.error(config, picture) < 4
    assert recording.ends_dark  # though GPIO 4 is pulled up by default


def test_the_pin_tied_to_oe_is_never_driven(board, daemon):
    config = one_output("hub75", GPIOD + 'wiring = "adafruit-hat-pwm";')
    picture = noise(32, 16, FOUR_PLANES)
    board.play(config, picture, daemon)
    assert board.record(HAT_PWM).error(config, picture) < 4
    assert all(int(event.split()[2], 16) >> 4 & 1 for event in board.events if event[0] == "L")


@pytest.mark.parametrize("keys, cable, picture", [
    ("layout = { columns = 2; rows = 2; };", DMD, noise(64, 32, BITS, grey=True)),
    ("depth = 2;", DMD, noise(32, 16, (0, 85, 170, 255), grey=True)),
    ("pins = { data = 5; clock = 6; };", port_cable(5, 6), noise(32, 16, BITS, grey=True)),
    ("invert_oe = true; invert_data = true;", port_cable(rest=1 << 6),
     noise(32, 16, BITS, grey=True)),
], ids=["wall", "grey", "bit-banged", "inverted"])
def test_dmd(board, daemon, keys, cable, picture):
    config = one_output("dmd", keys)
    board.play(config, picture, daemon)
    recording = board.record(cable)
    assert recording.error(config, picture) < 8
    assert recording.ends_dark
    assert {mode for mode, _, _ in recording.messages} == (set() if cable.lines[0] else {0})


@pytest.mark.parametrize("bufsiz, columns, rows", [(4096, 17, 16), (200, 10, 1)])
def test_dmd_chain_longer_than_the_spidev_buffer(board, bufsiz, columns, rows):
    board.put("sys/module/spidev/parameters/bufsiz", f"{bufsiz}\n")
    config = one_output("dmd", f"layout = {{ columns = {columns}; rows = {rows}; }};")
    picture = noise(32 * columns, 16 * rows, BITS, grey=True)
    board.play(config, picture)
    recording = board.record(DMD)
    assert recording.error(config, picture) < 8
    assert max(size for _, _, size in recording.messages) < 16 * columns * rows


def test_dmd_keeps_off_a_bus_that_is_in_use(board, daemon):
    config, picture = one_output("dmd", "pins = { conflict = 7; };"), noise(32, 16, BITS, True)
    board.set(input7=0)
    sign = board.start(config, daemon)
    show(sign, picture)
    recording = board.record(DMD)
    assert not recording.messages and not recording.pulses

    (board.root / "input7").unlink()  # and the pull-up takes over
    wait_for(lambda: len(board.record(DMD).pulses) >= 8, "scanning")
    assert sign.stop() == 0
    assert board.record(DMD).error(config, picture) < 8


@pytest.mark.parametrize("keys, cable", [
    ("protocol = 1;", LOL),
    ("protocol = 2;", LOL),
    ("protocol = 2; pins = { data = 5; clock = 6; select = 13; };",
     port_cable(5, 6, 13, None, None, None, None, rest=0b110)),
], ids=["protocol 1", "protocol 2", "bit-banged"])
def test_10lol(board, keys, cable):
    config = one_output("10lol", keys + "layout = { columns = 2; rows = 2; };")
    picture = noise(16, 16)
    sign = board.start(config)
    sign.hold(picture)
    wait_for(lambda: board.record(cable).error(config, picture) < 1, "the picture")
    assert sign.stop() == 0
    recording = board.record(cable)
    assert not any(recording.light(config))
    assert {mode for mode, _, _ in recording.messages} == (set() if cable.lines[0] else {3})


def test_10lol_is_blank_after_a_fatal_signal(board):
    config, picture = one_output("10lol", "protocol = 2;"), noise(8, 8)
    sign = board.start(config)
    sign.hold(picture)
    wait_for(lambda: board.record(LOL).error(config, picture) < 1, "the picture")
    assert sign.stop(signal.SIGABRT) != 0
    assert not any(board.record(LOL).light(config))


@pytest.mark.parametrize("number", [signal.SIGSEGV, signal.SIGABRT], ids=["SEGV", "ABRT"])
@pytest.mark.parametrize("driver, keys, cable", [("hub75", GPIOD, REGULAR), ("dmd", "", DMD)],
                         ids=["hub75", "dmd"])
def test_a_crash_in_the_middle_of_a_pulse_ends_dark(board, daemon, driver, keys, cable, number):
    board.crash_while_lit(one_output(driver, keys), noise(32, 16), cable, number, daemon)
    recording = board.record(cable)
    assert recording.pulses and recording.ends_dark


def test_any_signal_that_ends_it_leaves_the_panels_dark(board):
    board.crash_while_lit(one_output("dmd"), noise(32, 16), DMD, signal.SIGRTMIN)
    assert board.record(DMD).ends_dark


def test_the_watchdog_is_not_fed_while_the_scanning_is_stuck(board):
    with service_manager() as (manager, env):
        sign = board.hang_while_lit(one_output("dmd"), noise(32, 16), DMD, **env)
        # It would be fed after each reload. One that is refused touches no output.
        for _ in range(2):
            sign.config_file.write_text("wrong")
            sign.process.send_signal(signal.SIGHUP)
            heard = list(iter(lambda: manager.recv(200).split()[0], b"RELOADING=1"))
        assert heard == [b"READY=1"]
    assert sign.stop(signal.SIGABRT) != 0
    assert board.record(DMD).ends_dark


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP], ids=["TERM", "HUP"])
def test_a_stuck_row_goes_dark_before_its_thread_is_waited_for(board, number):
    sign = board.hang_while_lit(one_output("hub75", GPIOD), noise(32, 16), REGULAR)
    sign.process.send_signal(number)
    try:
        wait_for(lambda: board.record(REGULAR).ends_dark, "darkness")
    finally:
        sign.stop(signal.SIGKILL)


def test_a_bus_that_fails_goes_dark_and_comes_back(board):
    config, picture = one_output("dmd"), noise(32, 16, BITS, grey=True)
    sign = board.start(config)
    show(sign, picture)
    board.set(spi_fails=1)
    wait_for(lambda: "/dev/spidev0.0" in (output_status(sign).get("error") or ""), "the failure")
    assert board.record(DMD).ends_dark

    pulses = len(board.record(DMD).pulses)
    board.set(spi_fails=0)
    wait_for(lambda: len(board.record(DMD).pulses) > pulses + 8, "scanning")


def test_an_output_that_opens_late_gets_a_core_of_its_own(board):
    board.put("sys/devices/system/cpu/isolated", "2-3\n")
    board.remove("spidev0.0")
    sign = board.start('outputs = ( { driver = "dmd"; },'
                       f' {{ driver = "hub75"; wiring = "adafruit-hat"; {GPIOD} }} );')
    board.put("dev/spidev0.0", "")
    wait_for(lambda: output_status(sign)["running"], "the DMD")
    assert [event for event in board.events if event[0] == "C"] == ["C 3", "C 2"]


def test_a_reload_gives_back_the_old_lines(board, daemon):
    sign = board.start(one_output("hub75", GPIOD), daemon)
    assert sign.reload(one_output("hub75", GPIOD + 'wiring = "adafruit-hat";'))
    show(sign, noise(32, 16))
    assert output_status(sign)["running"]


def first_error(board, config, daemon=LEDSIGND):
    """What the user is told when an output cannot be opened."""
    (board.root / "conf").write_text(config)
    result = run(daemon, "-c", board.root / "conf", "--listen", "127.0.0.1:0", "--state-dir",
                 board.root / "state", env=board.env)
    assert result.returncode == 1
    return result.stderr


def test_errors_about_lines_name_the_cause(board, daemon):
    board.set(user4="onewire@4")
    assert 'GPIO 4 is in use by "onewire@4"' in first_error(board, one_output("hub75", GPIOD),
                                                            daemon)
    assert "there is no GPIO 60: pinctrl-bcm2835 has 54 lines" in first_error(
        board, one_output("dmd", "pins = { enable = 60; };"), daemon)
    assert 'has the label "nonesuch"' in first_error(
        board, one_output("dmd", 'gpio_chip = "nonesuch";'), daemon)
    assert "cannot open /dev/gpiochip7: No such file" in first_error(
        board, one_output("dmd", 'gpio_chip = "gpiochip7";'), daemon)
    board.forbid("gpiochip1")
    error = first_error(board, one_output("dmd"), daemon)
    assert "/dev/gpiochip1: Permission denied; join the gpio group" in error
    assert "--simulate" in error


def test_errors_about_spi_name_the_cure(board):
    assert "cannot do SPI mode 3" in first_error(
        board, one_output("10lol", 'protocol = 2; spi = "/dev/spidev1.0";'))
    board.forbid("spidev0.0")
    assert "join the spi group" in first_error(board, one_output("dmd"))
    board.remove("spidev0.0")
    error = first_error(board, one_output("dmd"))
    assert "/dev/spidev0.0" in error and "dtparam=spi=on" in error


@pytest.mark.parametrize("chip", ["gpio1", "gpiochip1", "/dev/gpiochip1"])
def test_an_unknown_board_gets_gpiod_and_no_register_is_mapped(tmp_path, start_sign, chip):
    board = FakeBoard(tmp_path / "root", start_sign, "other")
    assert "set gpio_chip" in first_error(board, one_output("hub75"))
    for bus in "bcm", "rp1":
        assert "which Board other is not" in first_error(
            board, one_output("hub75", f'bus = "{bus}";'))
    config, picture = one_output("hub75", f'depth = 1; gpio_chip = "{chip}";'), noise(32, 16, BITS)
    status, _ = board.play(config, picture)
    assert status["bus"] == "gpiod"
    assert board.record(REGULAR).error(config, picture) < 4
