# SPDX-License-Identifier: MIT
"""Packets as lighting software sends them."""
import contextlib
import socket
import struct

from harness import PATIENCE, wait_for

ARTPOLL = b"Art-Net\0\x00\x20\x00\x0e\x02\x00"
ARTSYNC = b"Art-Net\0\x00\x52\x00\x0e\x00\x00"
DDP_PUSH = bytes([0x41, 0, 0x80, 1, 0, 0, 0, 0, 0, 0])


def _layer(body):
    return struct.pack(">H", 0x7000 | len(body) + 2) + body


def _e131(root, framing, body):
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + _layer(
        struct.pack(">I16s", root, b"a sender's id") + _layer(struct.pack(">I", framing) + body))


def e131(universe, data, sequence=0, name=b"desk", priority=100, sync=0, options=0, start_code=0):
    header = struct.pack(">64sBHBBH", name, priority, sync, sequence, options, universe)
    values = struct.pack(">BBHHHB", 2, 0xa1, 0, 1, len(data) + 1, start_code) + data
    return _e131(4, 2, header + _layer(values))


def e131_sync(universe):
    return _e131(8, 1, struct.pack(">BHH", 0, universe, 0))


def e131_discovery(universes):
    listing = struct.pack(f">IBB{len(universes)}H", 1, 0, 0, *universes)
    return _e131(8, 2, struct.pack("64s4x", b"desk") + _layer(listing))


def e131_group(universe):
    return f"239.255.{universe >> 8}.{universe & 255}"


def artdmx(universe, data, sequence=0):
    return (b"Art-Net\0\x00\x50\x00\x0e" + struct.pack("<BBH", sequence, 0, universe)
            + struct.pack(">H", len(data)) + data)


def ddp(offset, data, flags=0x40, kind=0x0b, device=1):
    return struct.pack(">BBBBIH", flags, 0, kind, device, offset, len(data)) + data


def cut(picture, size):
    data = picture.tobytes()
    return [data[start:start + size] for start in range(0, len(data), size)]


def e131_frame(picture, first=1, channels=510, **fields):
    return [e131(first + i, data, **fields) for i, data in enumerate(cut(picture, channels))]


def artnet_frame(picture, first=0):
    return [artdmx(first + i, data) for i, data in enumerate(cut(picture, 510))]


def ddp_frame(picture, offset=0):
    return [ddp(offset + 1440 * i, data) for i, data in enumerate(cut(picture, 1440))] + [DDP_PUSH]


def udp_socket(namespace=None, address=("127.0.0.1", 0)):
    with namespace.entered() if namespace else contextlib.nullcontext():
        udp = socket.socket(socket.AF_INET6 if ":" in address[0] else socket.AF_INET,
                            socket.SOCK_DGRAM)
    udp.bind(address)
    udp.settimeout(PATIENCE)
    return udp


def send(udp, packets, port, host="127.0.0.1"):
    for packet in packets:
        udp.sendto(packet, (host, port))


def wait_for_panels(sign, picture, again=lambda: None):
    """again() runs before each look, for senders that keep sending."""
    def shown():
        again()
        return sign.panels().tobytes() == picture.tobytes()

    wait_for(shown, "the picture on the panels")


def stream_status(sign):
    return sign.status()["stream"]
