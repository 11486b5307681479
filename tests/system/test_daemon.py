# SPDX-License-Identifier: MIT
"""The daemon's life: starting, reloading, failing outputs, systemd, and stopping."""
import os
import pty
import pwd
import re
import select
import signal
import socket
import tempfile
from pathlib import Path

import pytest

from harness import (LEDSIGND, ONE_PANEL, PATIENCE, Sign, run, sample_picture, service_manager,
                     wait_for)

TWO_WIDE = ONE_PANEL.replace('"hub75";', '"hub75"; layout = { columns = 2; };')


def boards_on(path):
    return f'{{ driver = "10lol"; protocol = 2; bus = "serial"; serial = "{path}"; }}'


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_it_stops_cleanly(sign, how):
    assert sign.stop(how) == 0


def test_the_null_bus_never_plays_a_frame(start_sign):
    config = 'outputs = ( { driver = "hub75"; bus = "null"; } );'
    sign = start_sign(config, args=())
    sign.post(text="Hi", effect="scroll", speed=1000)
    for _ in range(20):
        assert sign.reload(config)
        output = sign.status()["outputs"][0]
        assert output["frames"] > 0 and output["refreshes"] == output["dropped"] == 0


def test_a_signal_that_it_was_told_to_ignore_does_not_stop_the_scanning(start_sign):
    """A script's background jobs ignore SIGQUIT."""
    sign = start_sign(program=("env", "--ignore-signal=QUIT", LEDSIGND))
    sign.process.send_signal(signal.SIGQUIT)
    for picture in sample_picture(), sample_picture().rotate(180):
        sign.hold(picture)
        assert sign.panels() == picture


def test_a_missing_device_names_the_path_and_the_cure(tmp_path):
    (tmp_path / "a.conf").write_text(
        'outputs = ( { driver = "10lol"; protocol = 2; spi = "/dev/spidev9.9"; } );')
    result = run(LEDSIGND, "-c", "a.conf", "--listen", "127.0.0.1:0", "--state-dir", "a/b/",
                 cwd=tmp_path)
    assert result.returncode == 1
    assert re.search("/dev/spidev9.9.*SPI.*--simulate", result.stderr)
    assert (tmp_path / "a" / "b").stat().st_mode & 0o777 == 0o700


def test_a_busy_port_is_named(sign, tmp_path):
    address = sign.url.removeprefix("http://")
    result = run(LEDSIGND, "--simulate", "-c", sign.config_file, "--listen", address,
                 "--state-dir", tmp_path / "other")
    assert result.returncode == 1 and address in result.stderr


def test_reload_applies_a_layout_and_keeps_the_content(sign):
    message = sign.post(text="Hi", duration=3600)
    assert sign.reload(TWO_WIDE)
    assert sign.status()["width"] == 128
    assert sign.get(f"messages/{message['id']}")["text"] == "Hi"
    left, _, right, _ = wait_for(lambda: sign.panels().getbbox())
    assert left < 64 < right

    sign.hold(sample_picture(128))
    assert sign.reload(TWO_WIDE.replace("columns = 2;", 'columns = 2; start = "top-left";'))
    assert sign.panels() == sample_picture(128)


def test_a_bad_reload_is_reported_and_the_old_one_runs_on(start_sign):
    sign = start_sign(ONE_PANEL.replace('"hub75";', '"hub75"; bus = "sim";'), args=())
    sign.hold(sample_picture())
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        for config, cause in [
            (TWO_WIDE.replace("columns", "colums"), "ledsign.conf:1: outputs[0].layout.colums"),
            (f"outputs = ( {boards_on('/dev/nonexistent')} );", "/dev/nonexistent"),
            (TWO_WIDE + f"stream = {{ ddp = {{ port = {port}; }}; }};", str(port)),
        ]:
            assert not sign.reload(config)
            sign.wait_log("not applied.*" + re.escape(cause))
            assert sign.panels() == sample_picture()


def test_a_failed_output_is_retried_while_the_others_run(start_sign, tmp_path):
    def boards():
        return sign.status()["outputs"][1]

    bridge = tmp_path / "bridge"
    sign = start_sign(f"""display = {{ gamma = 1; }};
        outputs = ( {{ name = "main"; driver = "hub75"; bus = "sim"; }}, {boards_on(bridge)} );""",
                      args=())
    sign.hold(sample_picture())
    assert sign.panels() == sample_picture()
    assert not boards()["running"] and str(bridge) in boards()["error"]

    for _ in "plugged in", "plugged in again":
        ours, theirs = pty.openpty()
        bridge.symlink_to(os.ttyname(theirs))
        received = b""
        while bytes([63, 28, 56, 140]) not in received:  # the board's last pixel
            assert select.select([ours], [], [], PATIENCE)[0]
            received += os.read(ours, 4096)
        assert boards()["running"] and boards()["error"] is None
        bridge.unlink()
        os.close(ours)
        os.close(theirs)
        wait_for(lambda: not boards()["running"])


def test_systemd_hears_readiness_watchdog_and_reloads(start_sign):
    def heard(start):
        return wait_for(lambda: manager.recv(200).startswith(start))

    with service_manager() as (manager, env):
        sign = start_sign(env=env)
        assert manager.recv(200) == b"READY=1"
        assert manager.recv(200) == b"WATCHDOG=1"
        sign.process.send_signal(signal.SIGHUP)
        assert heard(b"RELOADING=1") and heard(b"READY=1")
        sign.process.terminate()
        assert heard(b"STOPPING=1")


@pytest.mark.full
def test_root_becomes_the_configured_user():
    uid = pwd.getpwnam("nobody").pw_uid
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        # LeakSanitizer cannot look into a process that has changed its user.
        sign = Sign(folder, ONE_PANEL + 'user = "nobody";', env={"ASAN_OPTIONS": "detect_leaks=0"})
        sign.start()
        try:
            sign.post(text="Hi")
            assert sign.reload(TWO_WIDE + 'user = "nobody";')
            for task in Path(f"/proc/{sign.process.pid}/task").glob("*/status"):
                assert re.search(rf"^Uid:(\t{uid}){{4}}$", task.read_text(), re.M)
        finally:
            assert sign.stop() == 0
        assert {file.stat().st_uid for file in sign.state_dir.iterdir()} == {uid}
