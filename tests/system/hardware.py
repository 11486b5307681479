# SPDX-License-Identifier: MIT
"""From what a kernel saw on its pins to what the panel models show. See tests/hardware/."""
import array
import fcntl
import functools
import random
import subprocess
from dataclasses import dataclass

from PIL import Image

from harness import BUILD, BUILD_PATIENCE, SOURCE, run, wait_for


@functools.cache
def make(target, *arguments):
    """Builds a target beside the daemon, and returns its path."""
    with open(BUILD / "make.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        result = run("make", "-s", "-C", BUILD, target, *arguments, timeout=BUILD_PATIENCE)
    assert result.returncode == 0, result.stderr
    return BUILD / target


def tool(name, *arguments):
    result = run(SOURCE / "tools" / name, *arguments, timeout=BUILD_PATIENCE)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout.strip()


@dataclass
class Cable:
    """The GPIO of each of a model's lines, written down apart from the product's tables."""
    lines: tuple
    rest: int  # the levels of lines that nothing drives yet
    enable: int  # the index of the enable line

    def levels(self, gpio, known):
        return sum((gpio >> line & 1 if line is not None and known >> line & 1
                    else self.rest >> index & 1) << index for index, line in enumerate(self.lines))

    def is_lit(self, levels):
        return bool((levels ^ self.rest) >> self.enable & 1)

    @property
    def enable_line(self):
        return self.lines[self.enable]


CLK, LAT, OE = 11, 12, 13


def hub75_cable(*lines, rest=1 << OE):
    """R1 G1 B1 R2 G2 B2, A to E, CLK LAT OE, and the colours of more chains."""
    return Cable(lines, rest, OE)


def port_cable(data=None, clock=None, select=None, a=18, b=19, latch=24, enable=25, rest=0b1):
    return Cable((data, clock, select, a, b, latch, enable), rest, 6)


REGULAR = hub75_cable(11, 27, 7, 8, 9, 10, 22, 23, 24, 25, 15, 17, 4, 18,
                      12, 5, 6, 19, 13, 20, 14, 2, 3, 26, 16, 21)
HAT = hub75_cable(5, 13, 6, 12, 16, 23, 22, 26, 27, 20, 24, 17, 21, 4)
HAT_PWM = hub75_cable(5, 13, 6, 12, 16, 23, 22, 26, 27, 20, 24, 17, 21, 18)
DMD = port_cable()
LOL = port_cable(a=None, b=None, latch=None, enable=None, rest=0b110)


def one_output(driver, keys="", display=""):
    size = "panel = { width = 32; height = 16; };" if driver == "hub75" else ""
    return (f'display = {{ gamma = 1; {display} }};'
            f'outputs = ( {{ name = "main"; driver = "{driver}"; {size} {keys} }} );')


def noise(width, height, values=range(256), grey=False):
    """Seeded random pixels. The first is white, as the measure of the others."""
    pick = random.Random(1).choices
    channels = 1 if grey else 3
    data = bytes([255] * channels + pick(values, k=channels * (width * height - 1)))
    return Image.frombytes("L" if grey else "RGB", (width, height), data).convert("RGB")


class Recording:
    """Lines of the fake kernel's log, as a panel at the end of a cable sees them."""

    def __init__(self, events, cable):
        self.cable = cable
        self.changes = []  # (time, levels)
        self.messages = []  # (mode, hz, size)
        self.slept_ns = 0
        self._script = []
        self._read(events)

    def _read(self, events):
        to_levels = functools.cache(lambda gpio, known: self.cable.levels(int(gpio, 16),
                                                                          int(known, 16)))
        levels = self.cable.rest
        self._script.append(f"L 0 {levels:x}")
        for kind, *words in map(str.split, events):
            assert kind != "X", " ".join(words)
            if kind == "Z":
                self.slept_ns += int(words[0])
            elif kind == "S":
                time, _, mode, hz, data = words
                self.messages.append((int(mode), int(hz), len(data) // 2))
                self._script.append(f"S {time} {hz} {data}")
            elif kind == "L" and (new := to_levels(*words[1:])) != levels:
                self.changes.append((int(words[0]), new))
                self._script.append(f"L {words[0]} {new:x}")
                # The DMD model cannot count more light than one pulse gives.
                if self.cable.enable != OE and self.cable.is_lit(levels) > self.cable.is_lit(new):
                    self._script.append("E")
                levels = new

    def edges(self, index):
        """The times at which a line changed."""
        before = [self.cable.rest] + [levels for _, levels in self.changes]
        return [time for (time, levels), old in zip(self.changes, before)
                if (levels ^ old) >> index & 1]

    @property
    def pulses(self):
        edges = self.edges(self.cable.enable)
        return [end - start for start, end in zip(edges[::2], edges[1::2])]

    @property
    def shortest_clock_ns(self):
        rising = self.edges(CLK)[::2]
        return min(later - earlier for earlier, later in zip(rising, rising[1:]))

    @property
    def ends_dark(self):
        return not self.cable.is_lit(self.changes[-1][1])

    def light(self, config):
        """What each channel of the canvas gave. The model must have seen no fault."""
        output = subprocess.run([make("tests/hardware/replay"), config], check=True,
                                input="\n".join(self._script).encode(), stdout=subprocess.PIPE)
        faults, last_fault, light = output.stdout.split(b"\n", 2)
        assert int(faults) == 0, f"{int(faults)} faults, the last: {last_fault.decode()}"
        return array.array("f", light)

    def error(self, config, picture):
        """The worst channel's distance from a noise() picture, in steps of 1/255."""
        light = self.light(config)
        assert len(light) == len(picture.tobytes())
        scale = 255 / light[0] if light[0] else 0
        return max(abs(seen * scale - sent) for seen, sent in zip(light, picture.tobytes()))


def output_status(sign):
    return sign.status()["outputs"][0]


def show(sign, picture, refreshes=2):
    """Holds a picture until it has been scanned a few times."""
    sign.hold(picture)
    start = output_status(sign)["refreshes"]
    wait_for(lambda: output_status(sign)["refreshes"] > start + refreshes, "refreshes")


BOARDS = {  # chip, GPIO label, base of the peripherals, PLLD in MHz
    "pi0": ("brcm,bcm2835", "pinctrl-bcm2835", 0x20000000, 500),
    "pi3": ("brcm,bcm2837", "pinctrl-bcm2835", 0x3F000000, 500),
    "pi4": ("brcm,bcm2711", "pinctrl-bcm2711", 0xFE000000, 750),
    "pi5": ("brcm,bcm2712", "pinctrl-rp1", 0, 0),
    "other": ("rockchip,rk3399", "gpio1", 0, 0),
}


class FakeBoard:
    """The files that the fake kernel reads; tests/hardware/fake/ says what each means."""

    def __init__(self, root, start_sign, kind):
        chip, label, peripherals, plld_mhz = BOARDS[kind]
        self.root, self._start_sign = root, start_sign
        self.put("proc/device-tree/compatible", f"maker,board\0{chip}\0")
        self.put("proc/device-tree/model", f"Board {kind}\0")
        for number, name in enumerate(("expander", label, "firmware")):
            self.put(f"dev/gpiochip{number}", name)
            self.put(f"sys/bus/gpio/devices/gpiochip{number}/dev", f"254:{number}\n")
        for device in "mem", "gpiomem", "spidev0.0", "spidev1.0", "pio0":
            self.put(f"dev/{device}", "")
        self.set(peripherals=peripherals, plld_mhz=plld_mhz, events="")

    def put(self, name, value):
        path, draft = self.root / name, self.root / "draft"
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(str(value))
        draft.replace(path)

    def set(self, **files):
        for name, value in files.items():
            self.put(name, value)

    def forbid(self, *devices):
        for device in devices:
            (self.root / "dev" / device).chmod(0)

    def remove(self, *devices):
        for device in devices:
            (self.root / "dev" / device).unlink()

    @property
    def env(self):
        return {"LD_PRELOAD": str(make("tests/hardware/fake.so")), "FAKE_ROOT": str(self.root),
                "ASAN_OPTIONS": "verify_asan_link_order=0"}

    def start(self, config, daemon="ledsignd", **env):
        return self._start_sign(config, args=(), program=(BUILD / daemon,), env=self.env | env)

    @property
    def events(self):
        return (self.root / "events").read_text().split("\n")[:-1]

    def record(self, cable):
        return Recording(self.events, cable)

    def play(self, config, picture, daemon="ledsignd"):
        """Runs a sign from start to SIGTERM. Returns its output's status, and its log."""
        sign = self.start(config, daemon)
        show(sign, picture)
        status = output_status(sign)
        assert sign.stop() == 0, sign.log
        return status, sign.log

    def _when_lit(self, cable, number):
        self.set(crash_line=cable.enable_line, crash_level=~cable.rest >> cable.enable & 1,
                 crash_signal=int(number))

    def hang_while_lit(self, config, picture, cable, **env):
        """Returns a sign whose scan thread seems to have stood with a row lit for a minute."""
        self._when_lit(cable, -1)
        sign = self.start(config, **env)
        sign.hold(picture)
        wait_for(lambda: b"stuck" in sign.request("GET", "health").body, "the hang")
        assert not self.record(cable).ends_dark
        return sign

    def crash_while_lit(self, config, picture, cable, number, daemon="ledsignd"):
        """Has signal number come to the scan thread just as a row is lit."""
        self._when_lit(cable, number)
        sign = self.start(config, daemon)
        try:
            sign.hold(picture)
        except ConnectionError:
            pass
        wait_for(lambda: sign.process.poll() is not None, "the crash")
        assert sign.process.returncode != 0
