# SPDX-License-Identifier: MIT
"""Fleets, against a real broker."""
import json
import re
import signal
import socket
import subprocess
import uuid

import jinja2
import pytest

from api_tools import make_certificate
from broker import Broker
from harness import ONE_PANEL, PATIENCE, SOURCE, run, sample_picture, to_png, wait_for

ALL = "ledsign/all"
DOOR = "ledsign/sign/door"


@pytest.fixture
def start_broker(tmp_path):
    brokers = []

    def start(guard=""):
        brokers.append(Broker(tmp_path, guard).start())
        return brokers[-1]

    yield start
    for broker in brokers:
        broker.stop()


@pytest.fixture
def broker(start_broker):
    return start_broker()


def connected(sign):
    wait_for(lambda: sign.status()["mqtt"]["connected"], "the connection")
    return sign


def settle(broker, sign):
    """Returns once the sign has dealt with all that was published before."""
    mark = uuid.uuid4().hex
    connected(sign)
    broker.publish(f"{ALL}/variables/mark", mark)
    wait_for(lambda: sign.request("GET", "variables/mark").body.strip() == mark.encode())
    return sign


def messages(sign):
    return {message["id"]: message for message in sign.get("messages")["messages"]}


def texts(sign):
    return sorted(message["text"] for message in messages(sign).values())


def test_topics_reach_one_sign_a_group_or_all(start_sign, broker):
    door = connected(start_sign(broker.config("door", 'groups = ["shops"];')))
    hall = connected(start_sign(broker.config("hall")))
    broker.publish(f"{ALL}/messages", "all")
    broker.publish("ledsign/group/shops/messages/sale", {"text": "shops", "color": "red"})
    broker.publish("ledsign/sign/hall/messages", "hall")
    assert texts(settle(broker, door)) == ["all", "shops"]
    assert texts(settle(broker, hall)) == ["all", "hall"]
    assert "mqtt ledsign/sign/hall/messages" in [
        entry.get("by") for entry in hall.get("history")["history"]]


def test_null_deletes_but_withdrawing_a_retained_post_does_not(start_sign, broker):
    sign = connected(start_sign(broker.config()))
    for name in "abc":
        broker.publish(f"{DOOR}/messages/{name}", name)
    broker.publish(f"{DOOR}/messages/a", "")
    broker.publish(f"{DOOR}/messages/b", "null\n")
    broker.publish(f"{DOOR}/messages/never-there", "")
    broker.publish(f"{DOOR}/messages", "", retain=True)
    assert texts(settle(broker, sign)) == ["c"]
    broker.publish(f"{DOOR}/messages", "null")
    assert texts(settle(broker, sign)) == [] and sign.status()["mqtt"]["rejected"] == 0


def test_a_bad_payload_is_reported_and_changes_nothing(start_sign, broker):
    sign = connected(start_sign(broker.config()))
    with subprocess.Popen(broker.client("mosquitto_sub", "-t", "ledsign/state/door/availability",
                                        "-t", "ledsign/state/door/error", "-C", "2",
                                        "-W", str(PATIENCE)), stdout=subprocess.PIPE) as listener:
        assert listener.stdout.readline() == b"online\n"
        broker.publish(f"{DOOR}/messages", {"text": "a", "colr": "red"})
        problem = json.loads(listener.stdout.readline())
    assert problem["status"] == 400 and "colr" in problem["detail"]
    broker.publish(f"{DOOR}/messages", b"x" * (2 << 20))
    assert texts(settle(broker, sign)) == []
    wait_for(lambda: sign.status()["mqtt"]["rejected"] == 2)
    assert "limit" in sign.status()["mqtt"]["last_rejection"]


def test_a_sign_that_was_off_catches_up_but_for_old_alerts(start_sign, broker):
    for topic, payload in (
            (f"{ALL}/messages/logo", {"text": "with logo", "image": "logo"}),
            (f"{ALL}/images/logo", to_png(sample_picture())),
            (f"{DOOR}/display", {"brightness": 30}),
            (f"{ALL}/display", {"brightness": 70}),
            (f"{ALL}/messages/old", {"text": "old", "Priority": "ALERT", "repeat": "unlimited"}),
            (f"{ALL}/messages/dated", {"text": "dated", "priority": "alert", "repeat": "unlimited",
                                       "schedule": {"until": "2090-01-01"}})):
        broker.publish(topic, payload, retain=True)
    sign = settle(broker, start_sign(broker.config()))
    assert texts(sign) == ["dated", "with logo"]
    assert sign.get("display")["brightness"] == 30


def test_a_replay_repeats_nothing_and_restarts_no_ttl(start_sign, broker):
    sign = connected(start_sign(broker.config()))
    broker.publish(f"{ALL}/messages/brief", {"text": "brief", "ttl": 0.05}, retain=True)
    broker.publish(f"{ALL}/messages/long", {"text": "long", "ttl": 3600}, retain=True)
    broker.publish(f"{ALL}/messages/unwanted", "unwanted", retain=True)
    broker.publish(f"{ALL}/messages", "posted", retain=True)
    broker.publish(f"{ALL}/messages", "posted later")
    settle(broker, sign).call("DELETE", "messages/unwanted")
    wait_for(lambda: "brief" not in messages(sign))

    def posts():
        return [entry for entry in sign.get("history")["history"]
                if entry["event"] in ("posted", "changed")]

    def left():
        return messages(sign)["long"]["status"]["expires_in"]

    before = len(posts())
    wait_for(lambda: left() < 3599)
    broker.stop()
    wait_for(lambda: not sign.status()["mqtt"]["connected"])
    settle(broker.start(), sign)
    assert len(posts()) == before
    sign.stop(signal.SIGKILL)
    assert texts(settle(broker, sign.start())) == ["long", "posted", "posted later"]
    assert left() < 3599


def test_a_value_that_went_back_while_the_sign_was_off_is_caught_up(start_sign, broker):
    sign = connected(start_sign(broker.config()))
    for text in "open", "closed":
        broker.publish(f"{ALL}/messages/hours", text, retain=True)
    assert settle(broker, sign).stop() == 0
    broker.publish(f"{ALL}/messages/hours", "open", retain=True)
    assert texts(settle(broker, sign.start())) == ["open"]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_state_is_published_and_ends_with_the_will(start_sign, broker, how):
    def state(leaf):
        return broker.retained(f"ledsign/state/door/{leaf}")

    sign = start_sign(broker.config())
    assert state("availability") == "online"
    sign.post(text="hi")
    sign.call("PATCH", "display", {"brightness": 40})
    wait_for(lambda: json.loads(state("status"))["source"] == "messages")
    wait_for(lambda: json.loads(state("display"))["brightness"] == 40)
    sign.stop(how)
    wait_for(lambda: state("availability") == "offline")


def test_variables_follow_topics(start_sign, broker):
    broker.publish("weather", {"now": [{"temp": 21.7, "sky": "grå"}]}, retain=True)
    sign = connected(start_sign(broker.config(keys='''variables = (
        { name = "temp"; topic = "weather"; field = "now.0.temp"; ttl = 600; },
        { name = "sky"; topic = "weather"; field = "now.0.sky"; },
        { name = "queue"; topic = "till/queue"; } );''')))
    broker.publish("till/queue", "7")
    broker.publish("weather", {"then": 1})
    variables = {each["name"]: each for each in settle(broker, sign).get("variables")["variables"]}
    assert [variables[name]["value"] for name in ("temp", "sky", "queue")] == ["21.7", "grå", "7"]
    assert 0 < variables["temp"]["expires_in"] <= 600
    assert "now.0.temp" in sign.status()["mqtt"]["last_rejection"]


def test_password_tls_and_the_manuals_access_list_work(start_sign, start_broker, tmp_path):
    def config(authority, password):
        (tmp_path / "secret").write_text(password)
        return broker.config(port=broker.guarded_port, keys=(
            f'ca_file = "{authority}"; username = "door"; password_file = "{tmp_path}/secret";'))

    certificate, key = make_certificate(tmp_path, "broker")
    run("mosquitto_passwd", "-c", "-b", tmp_path / "users", "door", "sesame", check=True)
    (tmp_path / "acl").write_text(
        "\n".join(re.findall(r"(?m)^pattern .*", (SOURCE / "docs" / "fleets.md").read_text())))
    broker = start_broker(f"password_file {tmp_path}/users\nacl_file {tmp_path}/acl\n"
                          f"certfile {certificate}\nkeyfile {key}")
    sign = start_sign(config(certificate, "wrong"))
    sign.wait_log("mqtt: .*not authorised")
    assert sign.reload(config(make_certificate(tmp_path, "other")[0], "sesame"))
    sign.wait_log("mqtt: .*certificate verify failed")
    assert not sign.reload(config(tmp_path / "missing.pem", "sesame"))
    assert sign.reload(config(certificate, "sesame\r\n"))
    assert "sesame" not in settle(broker, sign).log + json.dumps(sign.status())
    assert broker.retained("ledsign/state/door/availability") == "online"


def test_a_certificate_for_another_name_is_refused(start_sign, start_broker, tmp_path):
    certificate, key = make_certificate(tmp_path, "broker", "DNS:broker.example")
    broker = start_broker(f"allow_anonymous true\ncertfile {certificate}\nkeyfile {key}")
    sign = start_sign(broker.config(port=broker.guarded_port, keys=f'ca_file = "{certificate}";'))
    sign.wait_log("mqtt: .*host name verification failed")


@pytest.mark.parametrize("tls", ["false", "true"])
def test_a_silent_broker_stalls_nothing(start_sign, tls):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE)
        sign = start_sign(f'{ONE_PANEL} mqtt = {{ host = "127.0.0.1"; tls = {tls};'
                          f' port = {silent.getsockname()[1]}; }};')
        with silent.accept()[0] as connection:
            assert connection.recv(1)
            sign.hold(sample_picture())
            assert sign.frame().tobytes() == sample_picture().tobytes()
            assert sign.reload(ONE_PANEL) and sign.status()["mqtt"] is None
            assert sign.stop() == 0


def test_a_reload_keeps_the_connection_unless_the_name_changes(start_sign, broker):
    sign = connected(start_sign(broker.config()))
    assert sign.reload(broker.config())
    assert settle(broker, sign).log.count("mqtt: connected") == 1
    assert sign.reload(broker.config("hall/east"))
    assert broker.retained("ledsign/state/hall-east/availability") == "online"
    assert broker.retained("ledsign/state/door/availability") == "offline"


def test_home_assistant_can_work_the_sign_from_its_discovery(start_sign, broker):
    def render(template, **values):
        return jinja2.Template(template).render(values)

    def reading(entity, template="value_template", topic="state_topic"):
        return render(entity[template], value_json=json.loads(broker.retained(entity[topic])))

    sign = connected(start_sign(broker.config()))
    entities = {topic.split("/")[3]: json.loads(payload) for topic, payload in
                broker.read("homeassistant/+/ledsign_door/+/config", 6).items()}
    light, notify = entities["display"], entities["alert"]
    assert len({entity["unique_id"] for entity in entities.values()}) == 6
    assert broker.retained(light["availability_topic"]) == "online"

    text = 'Say "hi" <ü> \\'
    broker.publish(notify["command_topic"], render(notify["command_template"], value=text))
    wait_for(lambda: text in [entry.get("text") for entry in sign.get("history")["history"]])
    sign.call("DELETE", "messages")
    sign.post(text="hello")
    wait_for(lambda: [reading(entities[name]) for name in (
        "source", "showing", "messages", "problem")] == ["messages", "hello", "1", "OFF"])

    broker.publish(light["brightness_command_topic"],
                   render(light["brightness_command_template"], value=35))
    wait_for(lambda: reading(light, "brightness_value_template", "brightness_state_topic") == "35")
    for payload in light["payload_off"], light["payload_on"]:
        broker.publish(light["command_topic"], payload)
        wait_for(lambda: reading(light, "state_value_template") == payload)
