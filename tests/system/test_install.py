# SPDX-License-Identifier: MIT
"""Each way of installing gives a working sign. They build the last commit, not the work tree."""
import re
import subprocess

import pytest

from harness import BUILD, SOURCE, Sign, run, wait_for

pytestmark = pytest.mark.full

BUILD_PATIENCE = 1200
ADDRESS = "192.0.2.7"
# What is tested here is what gets installed, so the compiler may take it easy.
QUICK_BUILD = "./configure -q CFLAGS=-O0 && make -s -j$(nproc)"

MAKE_ROOT = """
mount -t tmpfs scratch "$1" && cd "$1" && mkdir changes work root
mount -t overlay scratch -o lowerdir=/,upperdir=changes,workdir=work root
shift
for hidden in /dev /run /tmp "$@"; do
    test ! -d "root$hidden" || mount -t tmpfs hidden "root$hidden"
done
for device in null zero random urandom; do
    touch root/dev/$device && mount --bind /dev/$device root/dev/$device
done
ln -s /proc/self/fd root/dev/fd && mount -t proc proc root/proc
git clone -q "$1" root/tmp/clone
echo ready && exec cat
"""


class Machine:
    """A throw-away copy of this system, with a network of its own and a clone in /tmp/clone.

    The real source and build folders are hidden in it, and it has no devices and no init.
    """

    def __init__(self, folder, namespace):
        self.folder, self.namespace = folder, namespace
        self.holder = subprocess.Popen(
            ["unshare", "--mount", "sh", "-ec", MAKE_ROOT, "sh", folder, SOURCE, BUILD],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.holder.stdout.readline() == b"ready\n"
        self.enter = [*namespace.prefix, "nsenter", "--mount", "--target", str(self.holder.pid),
                      "chroot", folder / "root", "env", "-i", "HOME=/tmp", "LANG=C.UTF-8",
                      "PATH=/usr/sbin:/usr/bin:/usr/local/bin"]

    def shell(self, script):
        result = run(*self.enter, "sh", "-ec", script, timeout=BUILD_PATIENCE)
        assert result.returncode == 0, f"{script}\n{result.stdout[-4000:]}{result.stderr[-4000:]}"
        return result.stdout

    def unit(self):
        return self.shell("find /usr/lib /usr/local/lib -maxdepth 3 -name ledsign.service"
                          " -exec cat {} +")

    def service(self):
        """The daemon with the command, user and state folder that its unit gives it."""
        unit = dict(re.findall(r"(?m)^(\w+)=(.*)$", self.unit()))
        user, state = unit["User"], f"/var/lib/{unit['StateDirectory']}"
        self.shell(f"install -d -o {user} -g {user} -m {unit['StateDirectoryMode']} {state}")
        sign = Sign(self.folder, None, namespace=self.namespace)
        sign.command = [*self.enter, f"STATE_DIRECTORY={state}", "setpriv", "--reuid", user,
                        "--regid", user, "--init-groups", *unit["ExecStart"].split()]
        return sign


@pytest.fixture
def machine(tmp_path, new_namespace):
    if not (SOURCE / ".git").exists():
        pytest.skip("it needs a git checkout")
    namespace = new_namespace()
    namespace.add_link(ADDRESS)
    machine = Machine(tmp_path, namespace)
    yield machine
    machine.holder.communicate()


def check_main_job(machine):
    sign = machine.service().start()
    try:
        assert sign.request("GET", "status").status == 401
        token_file = sign.wait_log(r"/var/lib/ledsign/[-\w]+")[0]
        sign.token = machine.shell(f"cat {token_file}").strip()
        assert sign.status()["outputs"][0]["bus"] == "sim"
        wait_for(lambda: sign.panels().getbbox(), "the address on the panels")

        page = sign.call("GET", "/").body.decode()
        for path in re.findall(r'(?:src|href)="/?([\w/-]+\.\w+)"', page):
            assert sign.call("GET", f"/{path}").body

        machine.shell(f"signctl --token {sign.token} scroll Hello --color red")
        wait_for(lambda: {color for _, color in sign.panels().getcolors()}
                 == {(0, 0, 0), (255, 0, 0)}, "the message on the panels")
        assert sign.status()["outputs"][0]["faults"] == 0
    finally:
        status = sign.stop()
    assert status == 0, sign.log


def test_a_clone_and_its_tarball_install_and_run(machine):
    machine.shell(f"cd /tmp/clone && autoreconf -i && {QUICK_BUILD} && make -s install dist\n"
                  "mkdir /tmp/unpacked && tar -xf ledsign-*.tar.gz -C /tmp/unpacked --strip 1\n"
                  "cd / && mv /tmp/clone /tmp/away && systemd-sysusers")
    check_main_job(machine)

    machine.shell("echo '# mine' >>/usr/local/etc/ledsign/ledsign.conf\n"
                  "mv /tmp/away /tmp/clone && make -s -C /tmp/clone uninstall\n"
                  "rm -r /tmp/clone /var/lib/ledsign")
    left = machine.shell("find /usr/local -type f -path '*ledsign*' -o -name 'signctl*'")
    assert left == "/usr/local/etc/ledsign/ledsign.conf\n"

    machine.shell(f"cd /tmp/unpacked && {QUICK_BUILD} && make -s install && rm -r /tmp/unpacked")
    assert machine.shell("tail -n 1 /usr/local/etc/ledsign/ledsign.conf") == "# mine\n"
    check_main_job(machine)


def test_the_package_is_clean_and_installs_and_runs(machine):
    machine.shell("cd /tmp/clone && DEB_BUILD_OPTIONS=nocheck dpkg-buildpackage --no-sign\n"
                  "cd /tmp && rm -r clone")
    assert machine.shell("lintian --allow-root /tmp/*.changes") == ""

    machine.shell("dpkg -i /tmp/ledsign_*.deb")
    assert {"gpio", "spi", "dialout"} <= set(machine.shell("id -Gn ledsign").split())
    assert machine.shell("systemctl is-enabled ledsign") == "enabled\n"
    assert machine.shell("systemd-analyze verify --man=no ledsign.service 2>&1") == ""
    machine.shell("systemd-analyze security --offline=yes --threshold=20 ledsign.service")
    files = machine.shell("dpkg -L ledsign")
    for name in ("ledsignd.8.gz", "signctl.1.gz", "completions/signctl", "60-ledsign.rules",
                 "avahi/services/ledsign.service", "examples/dmd-wall.conf", "install.md"):
        assert f"/{name}\n" in files
    check_main_job(machine)

    machine.shell("dpkg --remove ledsign && test -d /var/lib/ledsign")
    machine.shell("dpkg --purge ledsign && test ! -e /var/lib/ledsign && test ! -e /etc/ledsign")
