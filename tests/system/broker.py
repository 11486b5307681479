# SPDX-License-Identifier: MIT
"""A real Mosquitto on loopback, driven through its own command-line clients."""
import contextlib
import getpass
import json
import os
import shutil
import socket
import subprocess

from harness import ONE_PANEL, PATIENCE, free_port, run, wait_for

MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")


class Broker:
    """Anybody may use `port`. `guarded_port` has the settings of `guard`."""

    def __init__(self, folder, guard=""):
        self.port, self.guarded_port = free_port(), free_port()
        self.file = folder / "mosquitto.conf"
        self.file.write_text(
            f"user {getpass.getuser()}\nlog_dest none\nper_listener_settings true\n"
            f"persistence true\npersistence_location {folder}/\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
            + (f"listener {self.guarded_port} 127.0.0.1\n{guard}\n" if guard else ""))

    def start(self):
        def listens():
            with contextlib.suppress(ConnectionRefusedError):
                socket.create_connection(("127.0.0.1", self.port)).close()
                return True

        self.process = subprocess.Popen([MOSQUITTO, "-c", self.file])
        wait_for(listens, "the broker")
        return self

    def stop(self):
        self.process.terminate()
        self.process.wait(PATIENCE)

    def config(self, name="door", keys="", port=None):
        return (f'{ONE_PANEL} name = "{name}";'
                f' mqtt = {{ host = "127.0.0.1"; port = {port or self.port}; {keys} }};')

    def client(self, program, *words):
        return [program, "-h", "127.0.0.1", "-p", str(self.port), "-q", "1", *words]

    def publish(self, topic, payload, retain=False):
        """A payload is bytes, text, or anything else as JSON."""
        if not isinstance(payload, bytes):
            payload = (payload if isinstance(payload, str) else json.dumps(payload)).encode()
        run(*self.client("mosquitto_pub", "-t", topic, "-s" if payload else "-n",
                         *["-r"] * retain), input=payload, text=False, check=True)

    def read(self, topics, count=1):
        """The first payloads that a new subscriber gets, by topic."""
        lines = run(*self.client("mosquitto_sub", "-t", topics, "-C", str(count), "-v"),
                    check=True).stdout.splitlines()
        return dict(line.split(" ", 1) for line in lines)

    def retained(self, topic):
        return self.read(topic)[topic]
