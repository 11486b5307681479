# SPDX-License-Identifier: MIT
"""Multicast, discovery and real lighting software, between two private networks' ends."""
import contextlib
import os
import re
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

import lighting
from harness import ONE_PANEL, PATIENCE, run, sample_picture, wait_for
from lighting import send, stream_status, udp_socket, wait_for_panels

pytestmark = pytest.mark.full

DESK, SIGN = "192.0.2.1", "192.0.2.2"
OLA_PLUGINS = """artnet dummy e131 espnet ftdidmx gpio karate kinet milinst opendmx openpixelcontrol
                 osc pathport renard sandnet shownet spi stageprofi uartdmx usbdmx usbserial"""


def config(inputs, listen="0.0.0.0", rest=ONE_PANEL):
    return f'{rest} stream = {{ listen = "{listen}"; {inputs} }};'


@pytest.fixture
def desk(new_namespace):
    return new_namespace()


@pytest.fixture
def stage(new_namespace, desk):
    """The sign's end of a cable to the desk."""
    namespace = new_namespace()
    desk.add_link(DESK, peer=namespace, peer_address=SIGN)
    return namespace


def multicast(udp, picture, **fields):
    for universe, packet in enumerate(lighting.e131_frame(picture, **fields), 1):
        send(udp, [packet], 5568, lighting.e131_group(universe))


@contextlib.contextmanager
def running(namespace, *command, **options):
    with subprocess.Popen([*namespace.prefix, *map(str, command)], **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()


# https://github.com/hhromic/libe131/issues/6
def test_hundreds_of_multicast_universes_with_default_sysctls(start_sign, desk, stage):
    wall = """outputs = ( { driver = "hub75"; bus = "null";
                            layout = { columns = 6; rows = 6; chains = 3; }; } );"""
    limit = run(*stage.prefix, "cat", "/proc/sys/net/ipv4/igmp_max_memberships")
    assert limit.stdout == "20\n"
    sign = start_sign(config("e131 = { timeout = 0; };", rest=wall), args=(), namespace=stage)
    picture = sample_picture(384, 192)
    with udp_socket(desk, (DESK, 0)) as udp:
        wait_for(lambda: multicast(udp, picture) or sign.frame().tobytes() == picture.tobytes())
    stream = stream_status(sign)
    assert (stream["sources"][0]["last_universe"], stream["hints"]) == (434, [])


def test_groups_are_joined_whenever_the_network_comes_up(start_sign, new_namespace, desk):
    stage = new_namespace()
    sign = start_sign(config("e131 = {};"), namespace=stage)
    for picture in sample_picture(), sample_picture().rotate(180):
        desk.add_link(DESK, peer=stage, peer_address=SIGN)
        with udp_socket(desk, (DESK, 0)) as udp:
            wait_for_panels(sign, picture, lambda: multicast(udp, picture))
        assert stream_status(sign)["inputs"][0]["multicast_groups"] == 2 * 14
        desk.ip("link del eth0")
        wait_for(lambda: stream_status(sign)["inputs"][0]["multicast_groups"] == 14)


def test_a_join_that_fails_is_reported_and_tried_again(start_sign, stage):
    def allow_groups(count):
        with stage.entered():
            Path("/proc/sys/net/ipv4/igmp_max_memberships").write_text(str(count))

    allow_groups(0)
    sign = start_sign(config("e131 = {};"), namespace=stage)
    assert "cannot join the multicast group of universe 1" in stream_status(sign)["hints"][0]
    allow_groups(1)
    wait_for(lambda: stream_status(sign)["inputs"][0]["multicast_groups"] == 2 * 14)
    assert stream_status(sign)["hints"] == []


def test_the_sync_group_is_joined_though_the_data_is_unicast(start_sign, desk, stage):
    sign = start_sign(config("e131 = {};"), namespace=stage)

    def synchronized():
        send(udp, lighting.e131_frame(sample_picture(), sync=63999), 5568, SIGN)
        send(udp, [lighting.e131_sync(63999)], 5568, lighting.e131_group(63999))
        return any(source["synchronized"] for source in stream_status(sign)["sources"])

    with udp_socket(desk, (DESK, 0)) as udp:
        wait_for(synchronized)
        wait_for_panels(sign, sample_picture(), synchronized)


def test_listening_on_ipv6_takes_the_groups_of_both_families(start_sign, desk, stage):
    desk.ip("addr add 2001:db8::1/64 dev eth0 nodad")
    stage.ip("addr add 2001:db8::2/64 dev far0 nodad")
    sign = start_sign(config("e131 = {};", listen="::"), namespace=stage)
    picture = sample_picture().rotate(180)

    def multicast_v6():
        for universe, packet in enumerate(lighting.e131_frame(picture, priority=101), 1):
            send(udp, [packet], 5568, f"ff18::8300:{universe:x}")

    with udp_socket(desk, (DESK, 0)) as udp:
        wait_for_panels(sign, sample_picture(), lambda: multicast(udp, sample_picture()))
    with udp_socket(desk, ("2001:db8::1", 0)) as udp:
        wait_for_panels(sign, picture, multicast_v6)
    assert [source["address"] for source in stream_status(sign)["sources"]] == [DESK, "2001:db8::1"]


def test_a_broadcast_poll_finds_every_universe(start_sign, desk, stage):
    start_sign(config("artnet = { channels = 15; };"), namespace=stage)
    with udp_socket(desk, (DESK, 0)) as asker, udp_socket(desk, (DESK, 6454)) as listener:
        asker.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        send(asker, [lighting.ARTPOLL], 6454, "192.0.2.255")
        replies = [listener.recv(1024) for _ in range(410)]
    assert sorted(reply[18] << 8 | reply[19] << 4 | reply[190] for reply in replies) == [
        *range(410)]
    assert {socket.inet_ntoa(reply[10:14]) for reply in replies} == {SIGN}


@contextlib.contextmanager
def olad(namespace, plugin, settings):
    """Gives a function that runs an OLA client. Plugins left on would probe for devices."""
    def client(*command):
        return run(*namespace.prefix, *command, check=True).stdout

    with tempfile.TemporaryDirectory() as folder:
        for name in OLA_PLUGINS.split():
            file = Path(folder, f"ola-{name}.conf")
            file.write_text(f"enabled = true\nip = {DESK}\n{settings}" if name == plugin
                            else "enabled = false\n")
            shutil.chown(file, "nobody")
        shutil.chown(folder, "nobody")
        with running(namespace, "setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups",
                     "olad", "-c", folder, "--no-http", "--no-register-with-dns-sd"):
            # A client that finds no daemon would start its own.
            wait_for(lambda: client("ss", "-Hltn", "sport = :9010"))
            device = wait_for(lambda: re.match(r"Device (\d+):", client("ola_dev_info")))[1]
            yield client, device


def test_ola_streams_e131_by_multicast_and_terminates(start_sign, desk, stage):
    sign = start_sign(config("e131 = { timeout = 600; };"), namespace=stage)
    with olad(desk, "e131", "input_ports = 0\noutput_ports = 13\n") as (client, device):
        for port in range(13):
            client("ola_patch", "-d", device, "-p", port, "-u", 1 + port)
        for universe, data in enumerate(lighting.cut(sample_picture(), 510), 1):
            client("ola_set_dmx", "-u", universe, "-d", ",".join(map(str, data)))
        wait_for_panels(sign, sample_picture())
        assert "OLA" in stream_status(sign)["sources"][0]["name"]
    wait_for(lambda: sign.status()["source"] == "idle")


def test_ola_discovers_every_artnet_universe(start_sign, desk, stage):
    sign = start_sign(config("artnet = { universe = 1; timeout = 0; };"), namespace=stage)
    expected = sample_picture().tobytes()

    def arrived():
        client("ola_set_dmx", "-u", universe, "-d", ",".join(map(str, data)))
        return sign.frame().tobytes().startswith(expected[:universe * 510])

    # So set, it sends only to nodes that have answered its poll, and on only four ports.
    with olad(desk, "artnet", "always_broadcast = false\n") as (client, device):
        for universe, data in enumerate(lighting.cut(sample_picture(), 510), 1):
            client("ola_patch", "-d", device, "-p", universe % 4, "-u", universe)
            wait_for(arrived)
    wait_for_panels(sign, sample_picture())


def qlcplus_workspace(plugin):
    """One scene, which starts by itself. Output line 1 is the first after loopback."""
    universes = fixtures = values = ""
    for index, data in enumerate(lighting.cut(sample_picture(), 510)):
        universes += (f'<Universe Name="U{index}" ID="{index}">'
                      f'<Output Plugin="{plugin}" Line="1"/></Universe>')
        fixtures += (f"<Fixture><Manufacturer>Generic</Manufacturer><Model>Generic</Model>"
                     f"<Mode>{len(data)} Channel</Mode><ID>{index}</ID><Name>F{index}</Name>"
                     f"<Universe>{index}</Universe><Address>0</Address>"
                     f"<Channels>{len(data)}</Channels></Fixture>")
        levels = ",".join(f"{channel},{value}" for channel, value in enumerate(data))
        values += f'<FixtureVal ID="{index}">{levels}</FixtureVal>'
    return f"""<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE Workspace>
        <Workspace xmlns="http://www.qlcplus.org/Workspace"><Engine Autostart="0">
        <InputOutputMap>{universes}</InputOutputMap>{fixtures}
        <Function ID="0" Type="Scene" Name="picture">
        <Speed FadeIn="0" FadeOut="0" Duration="0"/>{values}</Function></Engine></Workspace>"""


@pytest.mark.parametrize("protocol, plugin", [("e131", "E1.31"), ("artnet", "ArtNet")])
def test_qlcplus_streams_with_its_defaults(start_sign, desk, stage, tmp_path, protocol, plugin):
    sign = start_sign(config(f"{protocol} = {{}};"), namespace=stage)
    (tmp_path / "show.qxw").write_text(qlcplus_workspace(plugin))
    expected = sample_picture().tobytes()

    # QLC+ 4.12 sometimes leaves a channel of a scene that starts by itself at zero.
    def shown():
        wrong = [got for got, wanted in zip(sign.panels().tobytes(), expected) if got != wanted]
        return len(wrong) <= 13 and not any(wrong)

    with running(desk, "qlcplus", "--nowm", "--operate", "--open", tmp_path / "show.qxw",
                 env={**os.environ, "HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}):
        wait_for(shown)
        stream = wait_for(lambda: (status := stream_status(sign))["frames"] > 50 and status)
    assert (stream["rejected"], stream["hints"]) == (0, [])
