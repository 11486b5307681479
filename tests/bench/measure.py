# SPDX-License-Identifier: MIT
"""What the rows of the benchmark share: a real daemon, and its CPU time and memory."""
import array
import contextlib
import re
import socket
import tempfile
import time
from pathlib import Path

from harness import BUILD, LEDSIGND, Sign, free_port, run

PROGRAMS = BUILD / "tests" / "bench"


def hub75(columns, rows, chains=1, panel=(64, 32)):
    return f"""outputs = ( {{ driver = "hub75"; bus = "null";
        panel = {{ width = {panel[0]}; height = {panel[1]}; }};
        layout = {{ columns = {columns}; rows = {rows}; chains = {chains}; }}; }} );"""


class Daemon(Sign):
    """With stamped, it is the daemon's objects linked with stamps.c."""

    def __init__(self, folder, config, protocol=None, stamped=False):
        self.protocol, self.port = protocol, free_port(socket.SOCK_DGRAM)
        self.stamp_file = Path(folder) / "stamps"
        if protocol:
            config += f"stream = {{ {protocol} = {{ port = {self.port}; }}; }};"
        super().__init__(folder, config, args=(), env={"LEDSIGN_STAMPS": str(self.stamp_file)},
                         program=[PROGRAMS / "ledsignd_stamped" if stamped else LEDSIGND])

    def cpu(self):
        """Seconds of user and system time in all its threads, past and present."""
        return time.clock_gettime(~self.process.pid << 3 | 2)  # as clock_getcpuclockid(3) makes it

    def megabytes(self, field="VmRSS"):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024 / 1e6

    def core_share(self, seconds):
        before = self.cpu()
        time.sleep(seconds)
        return (self.cpu() - before) / seconds

    def stamps(self):
        """When each waveform was ready, in nanoseconds."""
        return array.array("q", self.stamp_file.read_bytes())

    def stream(self, fps, seconds):
        """Sends noise, spaced as on gigabit Ethernet or, above 200 a second, in bursts.

        Returns when each frame's last packet left, the frames encoded, the CPU time that took,
        and the rate really sent.
        """
        before, cpu = self.status(), self.cpu()
        *stamps, total = run(PROGRAMS / "send_frames", self.protocol, self.port, before["width"],
                             before["height"], fps, seconds, *[1000] * (fps <= 200), check=True,
                             timeout=10 * seconds).stdout.splitlines()
        time.sleep(0.1)
        cpu = self.cpu() - cpu
        encoded = self.status()["outputs"][0]["frames"] - before["outputs"][0]["frames"]
        return list(map(int, stamps)), encoded, cpu, len(stamps) / float(total.split()[3])


@contextlib.contextmanager
def daemon(config, **options):
    with tempfile.TemporaryDirectory() as folder:
        sign = Daemon(folder, config, **options).start()
        try:
            yield sign
        finally:
            assert sign.stop() == 0, sign.log


def percentile(values, share):
    return sorted(values)[min(int(share * len(values)), len(values) - 1)]
