# SPDX-License-Identifier: MIT
"""What the sign keeps, through kills, full disks and damage."""
import http.client
import itertools
import random
import resource
import signal
import threading

import pytest
from PIL import Image

from harness import DATA, run, sample_picture, to_png, wait_for


def everything(sign):
    messages = [{**message, "status": None} for message in sign.get("messages")["messages"]]
    return [messages, *map(sign.get, ("variables", "images", "fonts", "display"))]


def fill(sign):
    sign.call("PUT", "images/picture", to_png(sample_picture()))
    sign.call("PUT", "fonts/block", (DATA / "store" / "block.bdf").read_bytes())
    sign.call("PUT", "variables/t", "21")
    sign.call("PATCH", "display", {"brightness": 40, "schedule": {"days": "sun", "brightness": 40}})
    sign.post(text="A{{t}}", template=True, font="block", ttl="1d")
    first = sign.post(image="picture", duration="1h")["id"]
    sign.call("PATCH", "messages", {"order": [first, sign.get("messages")["messages"][0]["id"]]})


def noise(seed):
    return to_png(Image.frombytes("RGB", (300, 300), random.Random(seed).randbytes(270000)))


def test_everything_survives_a_kill(sign):
    fill(sign)
    before = everything(sign)
    sign.stop(signal.SIGKILL)
    assert everything(sign.start()) == before
    wait_for(lambda: sign.frame() == sample_picture())


def stored(sign):
    return {**{f"messages/{item['id']}": item["text"] for item in sign.get("messages")["messages"]},
            **{f"variables/{item['name']}": item["value"]
               for item in sign.get("variables")["variables"]}}


def test_what_was_acknowledged_survives_kills_at_random_moments(sign):
    chance, numbers, known = random.Random(9), itertools.count(), {}
    for life in range(10):
        # However slow the machine, each life acknowledges something.
        known["messages/first"] = sign.call("PUT", "messages/first", f"life {life}").json["text"]
        threading.Timer(chance.uniform(0.01, 0.2), sign.process.kill).start()
        try:
            for number in numbers:
                path = f"messages/{chance.randrange(20)}" if number % 3 else f"variables/v{number}"
                value = None if path in known and chance.random() < 0.3 else f"value {number}"
                sign.call("PUT" if value else "DELETE", path, value)
                known = {key: text for key, text in {**known, path: value}.items() if text}
        except (OSError, http.client.HTTPException):
            sign.stop(signal.SIGKILL)
        found = stored(sign.start())
        # Only the request that was cut off may have gone either way.
        assert found.get(path) in (known.get(path), value)
        assert {**found, path: None} == {**known, path: None}
        assert sign.status()["store"]["ok"]
        known = found


def check_a_full_disk(sign):
    sign.post(id="kept", text="Still here")
    statuses = [sign.request("PUT", f"images/{seed}", noise(seed)).status for seed in range(6)]
    assert (statuses[0], statuses[-1]) == (201, 507)
    assert len(sign.get("images")["images"]) == statuses.count(201)
    assert "disk is full" in sign.status()["store"]["problem"]
    filler = {"text": "x" * 8000, "enabled": False}
    while (reply := sign.request("POST", "messages", filler)).status == 201:
        pass
    assert reply.status == 507
    assert sign.status()["showing"][0]["id"] == "kept"

    sign.call("DELETE", "images/0")
    sign.post(text="Room again")
    assert sign.status()["store"] == {"ok": True}


def test_a_file_size_limit_gives_507(sign):
    resource.prlimit(sign.process.pid, resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
    check_a_full_disk(sign)


@pytest.mark.full
def test_a_full_disk_gives_507_and_deleting_frees_it(sign):
    sign.stop()
    run("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", sign.state_dir, check=True)
    try:
        check_a_full_disk(sign.start())
    finally:
        run("umount", "--lazy", sign.state_dir, check=True)


def test_a_damaged_store_is_moved_aside(sign):
    fill(sign)
    backup = sign.call("GET", "backup").body
    sign.stop()
    store = sign.state_dir / "content.db"
    damaged = store.read_bytes()[:6000]
    store.write_bytes(damaged)
    assert "content.db.damaged-1" in sign.start().status()["store"]["problem"]
    assert "damaged" in sign.log
    assert (sign.state_dir / "content.db.damaged-1").read_bytes() == damaged
    sign.call("PUT", "backup", backup)
    assert sign.status()["store"] == {"ok": True}


def test_a_second_daemon_is_refused_the_same_folder(sign):
    second = run(*sign.command)
    assert second.returncode == 1 and "another ledsignd" in second.stderr


def test_a_backup_carries_everything_to_another_sign(sign, start_sign):
    fill(sign)
    sign.post(id="secret", text="Deleted words")
    sign.call("DELETE", "messages/secret")
    backup = sign.call("GET", "backup").body
    assert b"Deleted words" not in backup

    other = start_sign()
    other.post(text="Old")
    other.call("PUT", "fonts/old", (DATA / "store" / "block.bdf").read_bytes())
    before = everything(other)
    for bad in b"", b"not a backup" * 100, backup[:-1], backup[:-4096]:
        assert other.request("PUT", "backup", bad).status == 400
    assert everything(other) == before

    counts = other.call("PUT", "backup", backup).json
    assert counts == {"messages": 2, "variables": 1, "images": 1, "fonts": 1}
    assert everything(other) == everything(sign)
    wait_for(lambda: other.frame() == sample_picture())
