# SPDX-License-Identifier: MIT
"""signctl discover, with the packaged service file and a real Avahi in private namespaces."""
import json
import shutil
import subprocess

import pytest

from harness import SIGNCTL, SOURCE, run, wait_for

# Its own /run gives it a system bus of its own. Ending the first process ends them all.
HOST = """
mount -t tmpfs run /run && mkdir /run/dbus && mount --bind "$2" /etc/avahi/services
hostname "$1" && dbus-daemon --system --fork --nopidfile
exec avahi-daemon --no-drop-root --no-chroot --no-rlimits
"""


@pytest.fixture
def start_host(tmp_path):
    hosts = []

    def start(namespace, name, *services):
        folder = tmp_path / name
        folder.mkdir()
        for service in services:
            shutil.copy(service, folder / "ledsign.service")
        hosts.append(subprocess.Popen(
            [*namespace.prefix, "unshare", "--mount", "--uts", "--pid", "--kill-child", "sh", "-ec",
             HOST, "sh", name, folder], stderr=subprocess.PIPE, text=True))
        assert any("Server startup complete" in line for line in hosts[-1].stderr)
        return ["nsenter", "--mount", "--net", "--target", hosts[-1].pid]

    yield start
    for host in hosts:
        host.kill()
        host.communicate()


@pytest.mark.full
def test_a_sign_is_found_from_another_host(new_namespace, start_host):
    shop, laptop = new_namespace(), new_namespace()
    shop.add_link("192.0.2.1", laptop, "192.0.2.2")
    start_host(shop, "shop", SOURCE / "etc" / "ledsign.avahi")
    on_laptop = start_host(laptop, "laptop")

    signs = wait_for(lambda: json.loads(
        run(*on_laptop, SIGNCTL, "discover", "--json", check=True).stdout)["signs"])
    assert [(sign["name"], sign["url"]) for sign in signs] == [("shop", "http://shop.local:8080")]


def test_it_says_when_there_is_no_avahi(tmp_path):
    result = run(SIGNCTL, "discover", env={"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/bus"})
    assert result.returncode == 1 and "install and start avahi-daemon" in result.stderr
