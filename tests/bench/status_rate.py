#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Compares GET status on a sign of three outputs with a bare libmicrohttpd handler, under wrk.

LEDSIGN_BUILD names an optimised build that has ledsignd and tests/bench/bare_http.
"""
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from harness import BUILD, Sign, run  # noqa: E402

ROUNDS = 5
OUTPUTS = '''outputs = (
  { driver = "hub75"; }, { driver = "dmd"; y = 32; }, { driver = "10lol"; x = 64; protocol = 2; });
'''


def rate(url: str) -> float:
    report = run("wrk", "-t1", "-c8", "-d2s", url, check=True).stdout
    found = re.search(r"Requests/sec:\s*([\d.]+)", report)
    assert found and "Non-2xx" not in report and "errors" not in report, report
    return float(found[1])


def measure() -> tuple[float, float]:
    """Median requests a second of the sign and of the yardstick, which take turns."""
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            [BUILD / "tests/bench/bare_http"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True) as bare:
        assert bare.stdout
        bare_url = bare.stdout.readline().strip()
        sign = Sign(folder, OUTPUTS).start()
        try:
            sign.post(text="Open", effect="static")
            rounds = [(rate(f"{sign.url}/api/v1/status"), rate(bare_url)) for _ in range(ROUNDS)]
        finally:
            sign.stop()
    return statistics.median(r[0] for r in rounds), statistics.median(r[1] for r in rounds)


if __name__ == "__main__":
    ours, yardstick = measure()
    print(f"GET status {ours:.0f}/s, bare handler {yardstick:.0f}/s, ratio {ours / yardstick:.2f}")
