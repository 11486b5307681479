# SPDX-License-Identifier: MIT
"""Runs the real programs and looks at them from outside. conftest.py has the fixtures."""
import contextlib
import ctypes
import http.client
import io
import json
import os
import re
import signal
import socket
import subprocess
import threading
import time
import uuid
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from PIL import Image

SOURCE = Path(__file__).resolve().parents[2]
DATA = SOURCE / "tests" / "data"
BUILD = Path(os.environ.get("LEDSIGN_BUILD", SOURCE / "build" / "check")).resolve()
LEDSIGND = BUILD / "ledsignd"
SIGNCTL = BUILD / "signctl"
PATIENCE = 30  # seconds; only a failing test waits that long
BUILD_PATIENCE = 900

# One 64 x 32 HUB75 panel whose picture equals the canvas.
ONE_PANEL = 'display = { gamma = 1; }; outputs = ( { name = "main"; driver = "hub75"; } );'


def wait_for(condition, what=None, timeout=PATIENCE):
    """Polls condition() until it gives something true, and returns that."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what or condition}"
        time.sleep(0.01)
    return result


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def sample_picture(width=64, height=32):
    """At 64 x 32, the picture in the captures from real senders."""
    return Image.frombytes("RGB", (width, height), bytes(
        value & 255 for y in range(height) for x in range(width)
        for value in (x * 4, y * 8, x * 7 + y * 13)))


def open_picture(file):
    """Only its pixels, as Pillow's == also compares what else a file says."""
    picture = Image.open(file).convert("RGB")
    picture.info = {}
    return picture


def to_png(picture):
    buffer = io.BytesIO()
    picture.save(buffer, "PNG")
    return buffer.getvalue()


def run(*command, **options):
    """Runs a program to its end, with its output captured as text."""
    options = {"capture_output": True, "text": True, "timeout": PATIENCE, **options}
    return subprocess.run([str(word) for word in command], **options)


def build_with(name, cflags):
    """Builds the programs in a folder of their own beside BUILD, and returns the daemon."""
    run(SOURCE / "tools" / "build", BUILD.parent / name, f"CFLAGS={cflags}", check=True,
        timeout=BUILD_PATIENCE)
    return BUILD.parent / name / "ledsignd"


@contextlib.contextmanager
def service_manager():
    """Gives a socket that stands for systemd, and the environment that names it to a daemon."""
    name = f"ledsign-{uuid.uuid4().hex}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.settimeout(PATIENCE)
        manager.bind(f"\0{name}")
        yield manager, {"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "600000"}


class Namespace:
    """A private network with nothing but loopback. It needs root."""

    def __init__(self):
        self.name = f"ledsign-{uuid.uuid4().hex[:8]}"
        self.prefix = ["ip", "netns", "exec", self.name]
        run("ip", "netns", "add", self.name, check=True)
        self.ip("link set lo up")

    def ip(self, words):
        run("ip", "-n", self.name, *words.split(), check=True)

    def add_link(self, address="192.0.2.1", peer=None, peer_address=None):
        """Adds eth0 with the default route. Its far end is in peer, or else stays inside."""
        self.ip(f"link add eth0 type veth peer name far0 netns {(peer or self).name}")
        (peer or self).ip("link set far0 up")
        self._configure("eth0", address)
        if peer_address:
            peer._configure("far0", peer_address)

    def _configure(self, device, address):
        self.ip(f"addr add {address}/24 brd + dev {device}")
        self.ip(f"link set {device} up")
        self.ip(f"route add default dev {device}")

    @contextlib.contextmanager
    def entered(self):
        """Sockets that this thread makes meanwhile belong to the namespace for life."""
        def enter(file):
            assert ctypes.CDLL(None).setns(file.fileno(), 0) == 0

        with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{self.name}") as inside:
            enter(inside)
            try:
                yield
            finally:
                enter(home)

    def close(self):
        run("ip", "netns", "del", self.name, check=True)


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def picture(self):
        return open_picture(io.BytesIO(self.body))


class Sign:
    """One ledsignd. With no config it runs the demonstration sign."""

    def __init__(self, folder, config=ONE_PANEL, *, args=("--simulate",), listen="127.0.0.1:0",
                 program=(LEDSIGND,), env=None, namespace=None):
        self.folder = Path(folder)
        self.state_dir = self.folder / "state"
        self.config_file = self.folder / "ledsign.conf"
        self.namespace = namespace
        self.prefix = namespace.prefix if namespace else []
        self.env = {**os.environ, **(env or {})}
        self.command = [*self.prefix, *program, *args, "--state-dir", self.state_dir]
        self.token = None  # sent with every request, once a test sets it
        self.process = None
        self.folder.mkdir(parents=True, exist_ok=True)
        if config is not None:
            self.config_file.write_text(config)
            self.command += ["-c", self.config_file]
        if listen:
            self.command += ["--listen", listen]

    def start(self, timeout=PATIENCE):
        """Returns once it listens and has shown its first frame. It may follow stop()."""
        self.log = ""
        self.process = subprocess.Popen(self.command, env=self.env, cwd=self.folder,
                                        stdin=subprocess.DEVNULL, stderr=subprocess.PIPE)
        self._reader = threading.Thread(target=self._read_log, daemon=True)
        self._reader.start()
        url = self.wait_log(r"listening on (\S+?)/?\s", timeout=timeout)[1]
        self.url = url.replace("0.0.0.0", "127.0.0.1")
        return self

    def _read_log(self):
        with self.process.stderr as lines:
            for line in lines:
                self.log += line.decode(errors="replace")

    def wait_log(self, pattern, since=0, timeout=PATIENCE):
        def found():
            alive = self._reader.is_alive()
            match = re.search(pattern, self.log[since:])
            assert match or alive, f"ledsignd ended:\n{self.log}"
            return match

        return wait_for(found, f"{pattern!r} in the log", timeout)

    def stop(self, how=signal.SIGTERM):
        """Returns its exit status."""
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self._reader.join()

    def reload(self, config):
        """Returns whether the new configuration was applied."""
        since = len(self.log)
        self.config_file.write_text(config)
        self.process.send_signal(signal.SIGHUP)
        return self.wait_log(r"configuration (applied|not applied)", since)[1] == "applied"

    def connect(self):
        connection = http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE)
        with self.namespace.entered() if self.namespace else contextlib.nullcontext():
            connection.connect()
        return connection

    def request(self, method, path, body=None, headers=None):
        """A path is under /api/v1/ unless it begins with "/". A dict or list goes as JSON."""
        sent = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        if isinstance(body, (dict, list)):
            body, sent["Content-Type"] = json.dumps(body).encode(), "application/json"
        elif isinstance(body, str):
            body, sent["Content-Type"] = body.encode(), "text/plain"
        with contextlib.closing(self.connect()) as connection:
            connection.request(method, path if path.startswith("/") else f"/api/v1/{path}", body,
                               {**sent, **(headers or {})})
            reply = connection.getresponse()
            return Reply(reply.status, reply.headers, reply.read())

    def call(self, method, path, body=None, headers=None):
        """A request that must succeed."""
        reply = self.request(method, path, body, headers)
        assert 200 <= reply.status < 300, f"{method} {path}: {reply.status} {reply.body!r}"
        return reply

    def get(self, path):
        return self.call("GET", path).json

    def status(self):
        return self.get("status")

    def post(self, **fields):
        """Posts a message and returns it."""
        return self.call("POST", "messages", fields).json

    def hold(self, picture):
        self.call("PUT", "frame", to_png(picture), {"Content-Type": "image/png"})

    def frame(self):
        return self.call("GET", "frame.png").picture

    def panels(self, output="main"):
        return self.call("GET", f"outputs/{output}/panels.png").picture

    def signctl(self, *args, **options):
        env = {**os.environ, "SIGNCTL_URL": self.url, "SIGNCTL_TOKEN": self.token or "",
               "XDG_CONFIG_HOME": str(self.folder)}
        return run(*self.prefix, SIGNCTL, *args, **{"env": env, **options})
