# SPDX-License-Identifier: MIT
"""Messages, variables, images, fonts and previews, through the real API."""
import base64
import io

import pytest
from PIL import Image

from harness import DATA, ONE_PANEL, open_picture, sample_picture, to_png, wait_for

RED, BLUE, BLACK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
TWO_ZONES = ONE_PANEL + 'zones = ({ name = "left"; width = 32; }, { name = "right"; x = 32; });'


def ids(sign, query=""):
    return [message["id"] for message in sign.get(f"messages{query}")["messages"]]


def showing(sign):
    return [item["text"] for item in sign.status()["showing"]]


def solid(color):
    return to_png(Image.new("RGB", (64, 32), color))


def test_a_message_is_shown_changed_and_removed(sign):
    reply = sign.call("POST", "messages", {"text": "Hi", "background": "red"})
    path = reply.headers["Location"]
    assert (reply.status, path) == (201, f"/api/v1/messages/{reply.json['id']}")
    assert sign.frame().getpixel((0, 0)) == RED
    assert sign.get(path)["status"]["state"] == "showing"

    assert sign.call("PATCH", path, {"background": "blue"}).json["text"] == "Hi"
    assert sign.frame().getpixel((0, 0)) == BLUE

    assert sign.call("DELETE", path).status == 204
    assert sign.frame().getbbox() is None
    for method in "GET", "PATCH", "DELETE":
        assert sign.request(method, path, {} if method == "PATCH" else None).status == 404


def test_a_reply_can_be_put_back(sign):
    first = sign.call("PUT", "messages/a", {"spans": [{"text": "x", "color": "red"}], "ttl": "1h",
                                            "schedule": {"days": "weekdays"}})
    second = sign.call("PUT", "messages/a", first.json)
    assert (first.status, second.status) == (201, 200)
    assert {**first.json, "status": None} == {**second.json, "status": None}
    assert "id: differs" in sign.request("PUT", "messages/b", first.json).json["detail"]


@pytest.mark.parametrize("query, body, content_type", [
    ("", '\ufeff{"TEXT": "Cafe\u0301 44°", "color": "RED"}'.encode(), "application/json"),
    ("", '{"text": "Café 44°", "color": "#f00"}'.encode("utf-16"), "application/json"),
    ("", b"text=Caf%C3%A9+44%C2%B0&color=red&ttl=", "application/x-www-form-urlencoded"),
    ("?color=red", "Café 44°\r\n".encode("latin-1"), "text/plain; charset=ISO-8859-1"),
    ("?text=Caf%C3%A9+44%C2%B0&color=red", b"", "text/plain"),
])
def test_every_way_in_gives_the_same_message(sign, query, body, content_type):
    message = sign.call("POST", f"messages{query}", body, {"Content-Type": content_type}).json
    assert (message["text"], message["color"]) == ("Café 44°", "#ff0000")


def test_a_refused_request_changes_nothing(sign):
    sign.post(id="a", text="Kept")
    for method, path, body, status, cause in [
        ("PATCH", "messages/a", {"text": "Lost", "speed": "fast"}, 400, "speed"),
        ("PATCH", "messages/a", {"id": "b"}, 400, "id"),
        ("PUT", "messages/a", {"image": "nothing"}, 400, "image"),
        ("PUT", "messages/%20", "Lost", 400, "id"),
        ("PUT", "messages/a", "x" * 70000, 413, "65536"),
        ("POST", "messages?text=one", "two", 400, "both"),
        ("DELETE", "messages?zoen=main", None, 400, "zone"),
        ("DELETE", "messages?zone=", None, 400, "zone"),
        ("PATCH", "messages", {"order": ["a", "b"]}, 400, '"b"'),
        ("PATCH", "display", {"power": False, "brightness": 101}, 400, "brightness"),
        ("PUT", "variables/a%7Cb", "1", 400, "name"),
        ("PUT", "variables/v?ttl=soon", "1", 400, "ttl"),
        ("PUT", "variables/v", "x" * 5000, 413, "4096"),
        ("PUT", "images/i", solid(RED)[:-30], 400, ""),
        ("PUT", "fonts/f", b"not a font", 415, ""),
    ]:
        reply = sign.request(method, path, body)
        assert reply.status == status and cause in reply.json["detail"], (path, reply.body)
    assert showing(sign) == ["Kept"]
    assert sign.get("display") == {"brightness": 100, "power": True}
    assert sign.get("variables")["variables"] == sign.get("images")["images"] == []


def test_zones_alerts_and_order(start_sign):
    sign = start_sign(TWO_ZONES)
    assert sign.get("zones")["zones"][1] == {
        "name": "right", "x": 32, "y": 0, "width": 32, "height": 32}
    for name, zone, color in ("a", "left", "red"), ("b", "right", "blue"), ("c", "left", "red"):
        sign.post(id=name, text=".", zone=zone, background=color)
    sign.post(id="fire", text=".", priority="alert", repeat="unlimited")
    assert sign.frame().getpixel((0, 0)) == BLACK
    sign.call("PATCH", "messages", {"order": ["c", "a"]})
    assert ids(sign) == ["fire", "c", "b", "a"]

    assert sign.request("DELETE", "messages?zone=").status == 400
    sign.call("DELETE", "alerts")
    assert [sign.frame().getpixel((x, 0)) for x in (31, 32)] == [RED, BLUE]
    sign.call("DELETE", "messages?zone=left")
    assert ids(sign) == ids(sign, "?zone=right") == ["b"]

    assert sign.reload(ONE_PANEL)
    assert "right" in sign.get("messages/b")["status"]["problem"]
    assert sign.reload(TWO_ZONES)
    assert sign.frame().getpixel((32, 0)) == BLUE


def test_messages_end_by_themselves_and_are_in_the_history(sign):
    sign.post(id="once", text="A", repeat=1, duration=0.05)
    sign.post(id="brief", text="B", ttl=0.2)
    wait_for(lambda: not ids(sign))
    events = {(event["id"], event["event"]): event for event in sign.get("history")["history"]}
    assert {("once", "finished"), ("brief", "expired")} < set(events)
    assert "127.0.0.1" in events["once", "shown"]["by"]


def test_variables(sign):
    sign.post(text="{{größe|?}}", template=True)
    assert sign.call("PUT", "variables/gro%CC%88%C3%9Fe", "44°\r\n").status == 201
    assert showing(sign) == ["44°"]
    assert sign.call("GET", "variables/gr%C3%B6%C3%9Fe").body == "44°".encode()
    sign.call("PUT", "variables/gr%C3%B6%C3%9Fe?ttl=0.2", "45°")
    wait_for(lambda: showing(sign) == ["?"])


def test_a_clock_ticks(sign):
    sign.post(text="{{time:%S}}", template=True)
    first = sign.frame()
    wait_for(lambda: sign.frame() != first)


def test_replacing_an_image_redraws_its_message(sign):
    assert sign.call("PUT", "images/My%20logo.png", solid(RED)).json["width"] == 64
    sign.post(id="a", image="My logo.png")
    assert sign.call("PUT", "images/My%20logo.png", to_png(sample_picture())).status == 200
    assert sign.frame() == sample_picture()
    assert sign.call("GET", "images/My%20logo.png").headers["Content-Type"] == "image/png"

    assert sign.request("DELETE", "images/My%20logo.png").status == 409
    sign.call("DELETE", "messages")
    sign.call("DELETE", "images/My%20logo.png")
    assert sign.get("images") == {"images": []}


def test_an_uploaded_font_is_used(sign):
    font = (DATA / "store" / "block.bdf").read_bytes()
    sign.call("PUT", "fonts/Block", font)
    sign.post(text="A", font="BLOCK", size=8, color="red")
    assert dict(map(reversed, sign.frame().getcolors()))[RED] == 64
    assert sign.call("PUT", "fonts/block", font).status == 200
    assert [font["name"] for font in sign.get("fonts")["fonts"] if font["uploaded"]] == ["block"]
    assert sign.call("GET", "fonts/BLOCK").body == font
    assert sign.request("DELETE", "fonts/Block").status == 409


def test_default_content_waits_for_its_image(start_sign):
    sign = start_sign(ONE_PANEL + 'zones = ({ name = "main"; default = { image = "logo"; }; });')
    sign.wait_log('there is no image "logo"')
    sign.call("PUT", "images/logo", solid(BLUE))
    wait_for(lambda: sign.frame().getpixel((0, 0)) == BLUE)


def test_a_preview_is_what_the_sign_would_show(sign):
    still = {"text": "Hi", "color": "lime"}
    picture = sign.call("POST", "preview.png", still).picture
    assert sign.call("POST", "preview", still).json["frames"] == 1
    assert not ids(sign)
    sign.post(**still)
    assert sign.frame() == picture

    scroll = {"text": "Hello", "effect": "scroll"}
    assert sign.call("POST", "preview.png", scroll).picture.getbbox()
    film = sign.call("POST", "preview?at=1&frames=10&fps=10", scroll).json
    strip = open_picture(io.BytesIO(base64.b64decode(film["png"])))
    assert strip.size == (64, 320)
    assert strip.crop((0, 160, 64, 192)) == sign.call("POST", "preview.png?at=1.5", scroll).picture


@pytest.mark.full
def test_the_address_is_shown_once_the_network_is_up(start_sign, new_namespace):
    network = new_namespace()
    sign = start_sign(ONE_PANEL + 'zones = ({ name = "main"; default = "{{address|none}}"; });',
                      listen="0.0.0.0:0", namespace=network)
    sign.token = (sign.state_dir / "token").read_text().strip()
    assert showing(sign) == ["none"]
    network.add_link("192.0.2.9")
    wait_for(lambda: showing(sign) == ["192.0.2.9"])
