# SPDX-License-Identifier: MIT
"""The benchmark table. Each group yields rows: work, result, yardstick, target, is it met."""
import bisect
import functools
import os
import pty
import random
import subprocess
import sys
import threading
import time

from PIL import Image

import status_rate
from harness import BUILD, BUILD_PATIENCE, SOURCE, run
from measure import PROGRAMS, daemon, hub75, percentile

WALL = hub75(3, 3, chains=3, panel=(128, 64))
MS = 1e6


def prose(length, seed=0):
    words = "the next train to leave from platform four is the delayed 9:15 service".split()
    return " ".join(random.Random(seed).choices(words, k=length))[:length].strip()


@functools.cache
def encoder_rows():
    rows = (line.split("\t") for line in run(PROGRAMS / "encode", check=True,
                                             timeout=300).stdout.splitlines()[1:])
    return {wall: (kernel, *map(float, figures)) for wall, kernel, *figures in rows}


def encode():
    for wall, (kernel, _, textbook, ours, ratio) in encoder_rows().items():
        target = 16 if wall == "384x192" else 8
        yield (f"HUB75 encode, {wall}, {kernel}", f"{ours:.2f} ns a pixel, {ratio:.1f} ×",
               f"textbook {textbook:.2f} ns", f"{target} ×", ratio >= target)


def arm():
    def count(wall, encoder):
        runs = [int(run(*emulator, wall, encoder, frames, check=True).stderr)
                for frames in (0, 2)]
        return (runs[1] - runs[0]) / 2

    plugin = PROGRAMS / "count_instructions.so"
    run("cc", "-shared", "-fPIC", "-o", plugin, SOURCE / "tests/bench/count_instructions.c",
        check=True)
    subprocess.run([SOURCE / "tools/setup", "cross"], check=True)
    for arch, qemu in ("arm64", "qemu-aarch64"), ("armhf", "qemu-arm"):
        run(SOURCE / "tools/cross", arch, "tests/bench/encode", check=True, timeout=BUILD_PATIENCE,
            env={**os.environ, "CFLAGS": "-O2", "LEDSIGN_CROSS": str(BUILD)})
        sysroot = run(SOURCE / "tools/sysroot", arch, check=True).stdout.strip()
        emulator = [qemu, "-L", sysroot, "-plugin", plugin, BUILD / arch / "tests/bench/encode"]
        for wall in encoder_rows() if arch == "arm64" else ["384x192"]:
            ours, textbook = count(wall, "ledsign"), count(wall, "textbook")
            yield (f"HUB75 encode, {wall}, {arch} instructions",
                   f"{ours / 1e3:,.0f} thousand, 1/{textbook / ours:.1f}",
                   f"textbook {textbook / 1e3:,.0f} thousand",
                   *(("1/12", textbook / ours >= 12) if arch == "arm64" else ("", None)))


def ddp():
    _, pixels, textbook, _, _ = encoder_rows()["384x192"]
    with daemon(WALL, protocol="ddp") as sign:
        sent, encoded, cpu, _ = sign.stream(40, 10)
    yield ("all CPU for a 384x192 DDP frame", f"{1e3 * cpu / encoded:.2f} ms",
           f"textbook encode {pixels * textbook / MS:.2f} ms", "less",
           encoded == len(sent) and 1e9 * cpu / encoded < pixels * textbook)


def e131():
    with daemon(WALL, protocol="e131") as sign:
        sent, encoded, cpu, _ = sign.stream(40, 60)
    yield ("E1.31, 434 universes, 40 frames a second, a minute",
           f"{len(sent) - encoded} lost, {100 * cpu / 60:.1f} % of a core", f"{len(sent)} sent",
           "0, under 10 %", encoded == len(sent) and cpu < 6)
    best = 0
    for fps in 100, 200, 300, 400, 600, 800, 1000, 1300:
        with daemon(WALL, protocol="e131") as sign:
            sent, encoded, _, rate = sign.stream(fps, 3)
        if encoded < len(sent) or rate < 0.98 * fps:
            break
        best = fps
    yield ("E1.31, the highest rate held for 3 s", f"{best} frames a second",
           f"at {fps}, {rate:.0f} a second were sent and {len(sent) - encoded} lost", "", None)


def latency():
    for protocol in "ddp", "e131":
        with daemon(WALL, protocol=protocol, stamped=True) as sign:
            sent, encoded, _, _ = sign.stream(40, 15)
            ready = sign.stamps()
        delays = [ready[bisect.bisect(ready, last)] - last for last in sent]
        yield (f"last {protocol} packet to waveform, 384x192",
               f"median {percentile(delays, 0.5) / MS:.2f} ms, "
               f"99th percentile {percentile(delays, 0.99) / MS:.2f} ms", "", "median under 1 ms",
               encoded == len(sent) and percentile(delays, 0.5) < MS)


def steps_on_time(sign, period, seconds):
    """The share of steps that come within 2 ms of their time while the API is busy."""
    time.sleep(2)
    # No step is early, so the earliest of the undisturbed ones gives the beat.
    quiet = sign.stamps()[-60:]
    beat = min(stamp - round((stamp - quiet[0]) / period) * period for stamp in quiet)
    start = time.monotonic_ns()
    with subprocess.Popen(["wrk", "-t1", "-c4", f"-d{seconds}s", f"{sign.url}/api/v1/status"],
                          stdout=subprocess.DEVNULL) as load:
        for seed in range(100 * seconds):
            if load.poll() is not None:
                break
            sign.call("PUT", "messages/other", {"text": prose(500, seed), "enabled": False})
            sign.call("POST", "preview.png", {"text": prose(500, seed)})
    steps = range(int((start - beat) / period) + 1, int((time.monotonic_ns() - beat) / period))
    ready = sign.stamps()
    delays = [ready[min(bisect.bisect(ready, due - MS), len(ready) - 1)] - due
              for due in (beat + step * period for step in steps)]
    return sum(abs(delay) < 2 * MS for delay in delays) / len(delays)


def scroll():
    shares = {}
    for length in 40, 4000:
        with daemon(hub75(4, 2)) as sign:
            sign.post(text=prose(length), effect="scroll", speed=60)
            time.sleep(1)
            shares[length] = sign.core_share(10)
    yield ("scrolling 4,000 characters on 256x64, 60 pixels a second",
           f"{100 * shares[4000]:.2f} % of a core", f"40 characters {100 * shares[40]:.2f} %",
           "under 1 %, the same", max(shares.values()) < 0.01 and shares[4000] < 1.25 * shares[40])

    with daemon(hub75(4, 2), stamped=True) as sign:
        sign.post(text=prose(4000), effect="scroll", speed=60)
        share = steps_on_time(sign, 1e9 / 60, 20)
    yield ("its steps within 2 ms of their time, API under load", f"{100 * share:.1f} %", "",
           "99 %", share >= 0.99)


def still():
    with daemon(hub75(2, 2)) as sign:
        sign.post(text="Open today until six", effect="static")
        time.sleep(1)
        share, megabytes = sign.core_share(11), sign.megabytes()
    yield "a still message", f"{100 * share:.3f} % of a core", "", "under 0.1 %", share < 0.001
    yield ("resident memory, 128x64, Latin text", f"{megabytes:.1f} MB", "", "under 25",
           megabytes < 25)


def start():
    times = []
    with daemon(hub75(2, 2), stamped=True) as sign:
        sign.post(text="Open today until six", effect="static")
        for _ in range(9):
            sign.stop()
            sign.stamp_file.unlink()
            begin = time.monotonic_ns()
            assert sign.start().frame().getbbox()
            times.append((sign.stamps()[-1] - begin) / MS)
    yield ("start to the stored message's waveform", f"{percentile(times, 0.5):.0f} ms", "",
           "under 200", percentile(times, 0.5) < 200)


def status():
    ours, bare = status_rate.measure()
    yield ("GET status under wrk", f"{ours:,.0f} a second, {100 * ours / bare:.0f} %",
           f"bare handler {bare:,.0f}", "50 %", 2 * ours >= bare)


def scaling():
    def pixels(times):
        with daemon(hub75(times, 3, chains=3, panel=(128, 64)), protocol="ddp") as sign:
            _, encoded, cpu, _ = sign.stream(20, 5)
            return cpu / encoded, sign.megabytes("RssAnon")

    def posts(count, length):
        with daemon(hub75(2, 2)) as sign:
            cpu = sign.cpu()
            for seed in range(count):
                sign.post(text=prose(length, seed), effect="scroll")
            sign.get("messages")
            return sign.cpu() - cpu, sign.megabytes("RssAnon")

    for work, (small, large) in [
        ("pixels, 24,576 to 245,760: a DDP frame", (pixels(1), pixels(10))),
        ("messages, 1,000 to 10,000: post and list", (posts(1000, 40), posts(10000, 40))),
        ("text, 6,000 to 60,000 characters: 20 posts", (posts(20, 6000), posts(20, 60000))),
    ]:
        cpu, memory = large[0] / small[0], large[1] / small[1]
        yield (f"ten times the {work}", f"{cpu:.1f} × the CPU, {memory:.1f} × the memory",
               f"{1e3 * small[0]:,.2f} ms, {small[1]:.1f} MB", "12 ×", max(cpu, memory) <= 12)


def boards():
    def read():
        nonlocal received
        while chunk := os.read(ours, 1 << 16):
            received += len(chunk)

    def bytes_a_frame(act):
        def counts():
            output = sign.status()["outputs"][0]
            return received, output["frames"] - output["dropped"]

        before = counts()
        act()
        return (counts()[0] - before[0]) / (counts()[1] - before[1])

    def hold_noise():
        for seed in range(50):
            sign.hold(Image.frombytes("RGB", (64, 16), random.Random(seed).randbytes(3072)))
            time.sleep(0.06)

    received, (ours, theirs) = 0, pty.openpty()
    threading.Thread(target=read, daemon=True).start()
    with daemon(f"""outputs = ( {{ driver = "10lol"; protocol = 2; bus = "serial"; baud = 1000000;
            serial = "{os.ttyname(theirs)}";
            layout = {{ columns = 8; rows = 2; }}; }} );""") as sign:
        sign.post(text=prose(400), effect="scroll")
        time.sleep(5)
        text, full = bytes_a_frame(lambda: time.sleep(10)), bytes_a_frame(hold_noise)
    yield ("10LOL, 16 boards of scrolling text, at 1 MHz",
           f"{text:,.0f} bytes a frame, {125e3 / text:.0f} frames a second",
           f"full redraw {full:,.0f} bytes, {125e3 / full:.0f} a second", "", None)


GROUPS = {group.__name__: group for group in (
    encode, arm, ddp, e131, latency, scroll, still, start, status, scaling, boards)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(GROUPS):
        print(f"usage: tools/bench [{'|'.join(GROUPS)}]...", file=sys.stderr)
        sys.exit(2)
    print("| work | result | yardstick | target | met |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or GROUPS:
        for *cells, met in GROUPS[name]():
            print("|", " | ".join([*cells, {True: "yes", False: "NO", None: ""}[met]]), "|",
                  flush=True)
