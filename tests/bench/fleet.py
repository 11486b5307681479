#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""fleet.py [SIGNS]: times one publish to a fleet of simulated signs, and again through a restart
of their broker. All of it runs on loopback. LEDSIGN_BUILD names an optimised build.
"""
import contextlib
import re
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from broker import Broker  # noqa: E402
from harness import Sign, wait_for  # noqa: E402


def await_all(signs: list[Sign], text: str) -> None:
    """Asks one sign after another, so the time that this takes is an upper bound."""
    for sign in signs:
        wait_for(lambda: [each["text"] for each in sign.status()["showing"]] == [text], text, 90)


def usage(broker: Broker) -> tuple[float, int]:
    """The broker's seconds of CPU so far, and its resident kilobytes."""
    process = Path(f"/proc/{broker.process.pid}")
    resident = re.findall(r"VmRSS:\s*(\d+)", (process / "status").read_text())[0]
    return int((process / "schedstat").read_text().split()[0]) / 1e9, int(resident)


def publish_and_time(broker: Broker, signs: list[Sign], text: str, since: float) -> str:
    broker.publish("ledsign/all/messages/notice", {"text": text}, retain=True)
    await_all(signs, text)
    return f"{len(signs)} of {len(signs)} show it after {time.monotonic() - since:.2f} s"


def measure(folder: Path, count: int, stack: contextlib.ExitStack) -> None:
    broker = Broker(folder).start()
    stack.callback(broker.stop)
    _, idle_kb = usage(broker)
    signs = []
    for n in range(count):
        signs.append(Sign(folder / str(n), broker.config(f"sign{n}", 'groups = ["shops"];')))
        stack.callback(signs[-1].start().stop)
    for sign in signs:
        wait_for(lambda: sign.status()["mqtt"]["connected"])

    print("connected:", publish_and_time(broker, signs, "one", time.monotonic()))
    print(f"broker memory: {(usage(broker)[1] - idle_kb) / count:.0f} kB a sign")
    status = broker.retained("ledsign/state/sign0/status")
    print(f"status: {len(status)} bytes")

    broker.stop()
    time.sleep(2)
    since = time.monotonic()
    print("broker down for 2 s:", publish_and_time(broker.start(), signs, "two", since))
    print(f"broker CPU since its restart: {usage(broker)[0] / count * 1e3:.1f} ms a sign")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as cleanup:
        measure(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 100, cleanup)
