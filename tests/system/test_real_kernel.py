# SPDX-License-Identifier: MIT
"""The unmodified arm64 daemon on Debian's kernel in QEMU's Pi 3, judged by its register writes."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from hardware import HAT, REGULAR, Recording, noise, one_output, port_cable, tool
from harness import SOURCE, run, to_png

pytestmark = pytest.mark.full

BITS = (0, 255)
WRITE = re.compile(r"addr 0x3f2000(\w\w) value 0x(\w+) ")
SET, CLEAR, PULL, PULL_CLOCK, MARK = 0x1C, 0x28, 0x94, 0x98, 0xB0


def add_libraries(root, program, sysroot):
    """Copies the libraries that a program needs."""
    for name in re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "-d", program).stdout):
        if not (root / "lib" / name).exists():
            shutil.copy(sysroot / "usr/lib/aarch64-linux-gnu" / name, root / "lib")
            add_libraries(root, root / "lib" / name, sysroot)


def add_spi(tree):
    """QEMU has no SPI controller, so the kernel's own spi-gpio drives SPI0's pins."""
    gpio = run("fdtget", tree, "/soc/gpio@7e200000", "phandle").stdout.strip()
    for words in ("-cp TREE /spi/dev@0", "-ts TREE /spi compatible spi-gpio",
                  "TREE /spi num-chipselects 1", "TREE /spi #address-cells 1",
                  "TREE /spi #size-cells 0", f"TREE /spi sck-gpios {gpio} 11 0",
                  f"TREE /spi mosi-gpios {gpio} 10 0", f"TREE /spi cs-gpios {gpio} 8 1",
                  "-ts TREE /spi/dev@0 compatible rohm,dh2228fv", "TREE /spi/dev@0 reg 0",
                  "TREE /spi/dev@0 spi-max-frequency 10000000"):
        run("fdtput", *(tree if word == "TREE" else word for word in words.split()), check=True)


def pin_events(trace):
    """Turns register writes into the fake kernel's log. The trace has no times: each takes 1 us."""
    written = known = outputs = pull = 0
    pulled_up, started = 0x1FF, False
    for count, match in enumerate(filter(None, map(WRITE.search, trace))):
        register, value = int(match[1], 16), int(match[2], 16)
        if register <= 8:
            for field in range(10):
                bit = 1 << register // 4 * 10 + field
                outputs = outputs | bit if value >> 3 * field & 7 == 1 else outputs & ~bit
        elif register in (SET, CLEAR):
            written = written | value if register == SET else written & ~value
        elif register == PULL:
            pull = value
        elif register == PULL_CLOCK:
            pulled_up = pulled_up | value if pull == 2 else pulled_up & ~value
        started |= register == MARK
        if started and (value or register != CLEAR):
            known |= outputs
            yield f"L {1000 * count} {written & outputs | pulled_up & ~outputs:x} {known:x}"


class Pi:
    def __init__(self, folder):
        self.folder, self.root = folder, folder / "root"
        self.kernel, sysroot = Path(tool("sysroot", "kernel")), Path(tool("sysroot", "arm64"))
        tool("cross", "arm64", "ledsignd")
        for name in "bin", "dev", "etc", "lib", "proc", "sys":
            (self.root / name).mkdir(parents=True)
        build = Path(os.environ.get("LEDSIGN_CROSS", SOURCE / "build"))
        shutil.copy(build / "arm64/ledsignd", self.root / "bin")
        add_libraries(self.root, self.root / "bin/ledsignd", sysroot)
        shutil.copy(next(sysroot.glob("**/bin/busybox")), self.root / "bin")
        shutil.copy(SOURCE / "tests/hardware/guest.sh", self.root / "init")
        for module in "bcm2835_wdt", "spi-bitbang", "spi-gpio":
            shutil.copy(next(self.kernel.glob(f"usr/lib/modules/**/{module}.ko")), self.root)
        (self.root / "etc/passwd").write_text("root:x:0:0::/:\nsign:x:900:900::/:\n")
        self.tree = shutil.copy(next(self.kernel.glob("usr/lib/*/*/bcm2837-rpi-3-b.dtb")), folder)

    def boot(self, config, picture, scenario):
        """Returns what the guest printed."""
        png = to_png(picture)
        (self.root / "request").write_bytes(
            b"PUT /api/v1/frame HTTP/1.1\r\nHost: 127.0.0.1:8080\r\nConnection: close\r\n"
            b"Content-Type: image/png\r\nContent-Length: %d\r\n\r\n%s" % (len(png), png))
        (self.root / "sign.conf").write_text(config)
        (self.root / "scenario").write_text(scenario)
        self.root.chmod(0o755)
        subprocess.run("find . | cpio -o -H newc -R 0:0 --quiet > ../initrd", shell=True,
                       cwd=self.root, check=True)
        console = run(
            "qemu-system-aarch64", "-M", "raspi3b", "-accel", "tcg,thread=single", "-kernel",
            next(self.kernel.glob("boot/vmlinuz-*")), "-dtb", self.tree, "-initrd", "initrd",
            "-append", "console=ttyAMA0 quiet loglevel=1 panic=-1 iomem=relaxed isolcpus=3",
            "-nic", "none", "-display", "none", "-monitor", "none", "-serial", "stdio",
            "-no-reboot", "-trace", "memory_region_ops_write", "-D", "trace", cwd=self.folder,
            stdin=subprocess.DEVNULL, timeout=300, check=True).stdout
        print(console)
        return console

    def check(self, config, picture, cable):
        """Without times, a pixel is either lit or not."""
        with open(self.folder / "trace") as trace:
            recording = Recording(pin_events(trace), cable)
        (self.folder / "trace").unlink()
        assert bytes(255 * (light > 0) for light in recording.light(config)) == picture.tobytes()
        assert recording.ends_dark


@pytest.fixture
def pi(tmp_path):
    return Pi(tmp_path)


def outputs(console):
    return [json.loads(text)["outputs"][0] for text in re.findall(r"STATUS (.*)", console)]


# The reload comes after root was given up, and no device is open to the user.
AS_USER = """sysctl -w kernel.sched_rt_runtime_us=-1; start; show
    grep -E '^(Uid|VmLck)' /proc/$sign/status
    for task in /proc/$sign/task/*; do echo "TASK $(cut -d' ' -f2,39,41 $task/stat)"; done
    kill -HUP $sign; await_log 'configuration .*applied'; show; stop TERM"""


def check_user(console, bus):
    assert [(output["bus"], output["running"], output.get("realtime"))
            for output in outputs(console)] == [(bus, True, None)] * 2
    assert re.search(r"Uid:(\s+900){4}", console)
    assert re.search(r"VmLck:\s+[1-9]", console)
    assert "TASK (scan) 3 1" in console  # on core 3, as SCHED_FIFO
    assert "EXIT 0" in console


@pytest.mark.parametrize("keys, bus", [('bus = "gpiod";', "gpiod"), ("", "bcm")])
def test_hub75(pi, keys, bus):
    config = 'user = "sign";' + one_output("hub75", keys + "depth = 1; lsb_ns = 5000000;")
    picture = noise(32, 16, BITS)
    check_user(pi.boot(config, picture, AS_USER), bus)
    pi.check(config, picture, REGULAR)


def test_dmd_through_spidev(pi):
    config = 'user = "sign";' + one_output("dmd", "phase_us = 5000; layout = { rows = 2; };")
    picture = noise(32, 32, BITS, grey=True)
    add_spi(pi.tree)
    check_user(pi.boot(config, picture, AS_USER), "spidev")
    pi.check(config, picture, port_cable(data=10, clock=11))


def test_even_sigkill_in_the_middle_of_a_pulse_ends_dark(pi):
    config = one_output("hub75", 'wiring = "adafruit-hat"; depth = 1; lsb_ns = 5000000;')
    picture = noise(32, 16, BITS)
    console = pi.boot(config, picture, """ledsignd --doctor -c /sign.conf
        start; show; freeze_while_low 4
        ledsignd -c /sign.conf --state-dir /state2 --listen 127.0.0.1:8081; stop KILL""")
    assert "Checking Raspberry Pi 3 Model B" in console and "real-time throttling" in console
    assert 'GPIO 4 is in use by "ledsign"' in console
    assert outputs(console)[0]["realtime"] == "freedom from real-time throttling"
    assert outputs(console)[0]["bus"] == "bcm" and "EXIT 137" in console
    pi.check(config, picture, HAT)
