# SPDX-License-Identifier: MIT
"""The files that are installed beside the programs."""
import re
import shutil
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import LEDSIGND, ONE_PANEL, SOURCE, Sign, run, wait_for

ETC = SOURCE / "etc"
CONFIGURATIONS = [ETC / "ledsign.conf", *sorted((ETC / "examples").iterdir())]


@pytest.mark.parametrize("file", CONFIGURATIONS, ids=lambda file: file.name)
def test_a_configuration_is_accepted_and_installed(file):
    # Lines that the owner may enable must be right too.
    for text in file.read_text(), re.sub(r"(?m)^# (\w+ = .*;)$", r"\1", file.read_text()):
        result = run(LEDSIGND, "--check", "-c", "/dev/stdin", input=text)
        assert (result.returncode, result.stderr) == (0, "")
        assert "canvas: " in result.stdout and "warning" not in result.stdout
    assert str(file.relative_to(SOURCE)) in (ETC / "Makefile.inc").read_text()


def test_the_packaged_configuration_becomes_a_real_one_without_its_bus_line():
    text = (ETC / "ledsign.conf").read_text().replace('bus = "sim";', "")
    assert "bus auto" in run(LEDSIGND, "--check", "-c", "/dev/stdin", input=text).stdout


def test_the_packaged_sign_shows_its_address_until_it_has_content(start_sign):
    # Wide enough for the address to stand still, and not under --simulate.
    sign = start_sign((ETC / "ledsign.conf").read_text().replace("columns = 1", "columns = 4"),
                      args=())
    address = wait_for(lambda: (picture := sign.panels()).getbbox() and picture).tobytes()

    message = sign.post(text="Hello")
    wait_for(lambda: sign.panels().tobytes() != address, "the message")
    sign.call("PUT", f"messages/{message['id']}", {"text": sign.url, "size": 13})
    wait_for(lambda: sign.panels().tobytes() == address, "the same picture from a message")


@pytest.mark.full
def test_the_drop_in_has_the_capabilities_to_start_as_root():
    names = re.findall(r"CAP_(\w+)", (ETC / "pwm-timing.service.conf.in").read_text())
    limit = "--bounding-set=-all" + "".join(f",+{name.lower()}" for name in names)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        sign = Sign(folder, ONE_PANEL + 'user = "nobody"; http = { require_token = true; };',
                    program=("setpriv", limit, "--inh-caps=-all", LEDSIGND),
                    env={"ASAN_OPTIONS": "detect_leaks=0"})
        sign.state_dir.mkdir(0o700)
        shutil.chown(sign.state_dir, "nobody")
        for _ in "the first start", "a later one":
            status = Path(f"/proc/{sign.start().process.pid}/status").read_text()
            assert sign.stop() == 0
            assert "CapPrm:\t0000000000000000" in status
            assert (sign.state_dir / "token").owner() == "nobody"


def test_avahi_announces_the_configured_port():
    service = ElementTree.parse(ETC / "ledsign.avahi").find("service")
    assert service.findtext("type") == "_ledsign._tcp"
    assert f'"0.0.0.0:{service.findtext("port")}"' in (ETC / "ledsign.conf").read_text()


def test_the_package_has_the_version_and_the_needs_of_the_source():
    version = run(LEDSIGND, "--version").stdout.split()[1]
    assert (SOURCE / "debian/changelog").read_text().startswith(f"ledsign ({version})")

    listed = (SOURCE / "tools/packages.txt").read_text().split("[build]")[1].split("[")[0].split()
    source, binary = (SOURCE / "debian/control").read_text().split("\n\n")
    for package in set(listed) - {"build-essential", "autoconf", "automake"}:
        needed_by = source if package.endswith("-dev") or package == "pkgconf" else binary
        assert f"\n {package}," in needed_by
