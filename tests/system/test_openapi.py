# SPDX-License-Identifier: MIT
"""Real replies agree with openapi.json. tests/unit/api/test_routes.c holds the tables to it."""
import fnmatch
import socket
from pathlib import Path

import jsonschema

from api_tools import open_stream
from harness import free_port, sample_picture, to_png, wait_for

FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
FULL_MESSAGE = {
    "spans": [{"text": "a", "color": "red", "font": "mine"}], "image": "logo", "template": True,
    "color": "#123", "background": "navy", "font": "mine", "size": 12, "align": "left",
    "valign": "top", "wrap": "word", "fit": "fill", "dither": "off", "effect": "scroll",
    "direction": "up", "transition": "fade", "speed": 12.5, "duration": 2, "repeat": 900,
    "ttl": 600, "priority": "normal", "zone": "main", "enabled": True,
    "schedule": {"from": "2025-01-01", "until": "2090-01-01 12:00", "days": ["mon"],
                 "times": ["09:00-17:00"]}}


class Tour:
    """Makes requests, and checks them and their replies against the description."""

    def __init__(self, sign):
        self.sign = sign
        self.document = sign.get("openapi.json")
        self.resolver = jsonschema.RefResolver.from_schema(self.document)
        self.unvisited = {(method.upper(), path) for path, item in self.document["paths"].items()
                          for method in item if method != "parameters"}

    def follow(self, node):
        return self.resolver.resolve(node["$ref"])[1] if "$ref" in node else node

    def properties(self, schema):
        schema = self.follow(schema)
        found = dict(schema.get("properties", {}))
        for base in schema.get("allOf", []) + schema.get("anyOf", []):
            found.update(self.properties(base))
        return found

    def assert_described(self, value, schema, where):
        """Schemas allow more members, for later releases. Today's must all be named."""
        if isinstance(value, list):
            for item in value:
                self.assert_described(item, schema["items"], where)
        elif isinstance(value, dict) and (known := self.properties(schema)):
            for key, member in value.items():
                assert key in known, f"openapi.json lacks {where}.{key}"
                self.assert_described(member, known[key], f"{where}.{key}")

    def validate(self, value, schema, where):
        jsonschema.Draft202012Validator.check_schema(schema)
        jsonschema.Draft202012Validator(schema, resolver=self.resolver).validate(value)
        self.assert_described(value, schema, where)

    def visit(self, method, template):
        path = template if template.startswith("/") else f"/api/v1/{template}"
        self.unvisited.discard((method, path))
        return self.document["paths"][path][method.lower()]

    def check_reply(self, operation, status, headers):
        """Returns the schema of the body, if it has one."""
        response = self.follow(operation["responses"][str(status) if status < 400 else "default"])
        if status == 204:
            return None
        kinds = [media for pattern, media in response["content"].items()
                 if fnmatch.fnmatch(headers.get_content_type(), pattern)]
        assert kinds, f"{operation['operationId']} gave {headers['Content-Type']}"
        return kinds[0].get("schema")

    def __call__(self, route, body=None, name=None, status=None, **query):
        method, template = route.split()
        operation = self.visit(method, template)
        assert set(query) <= {each["name"] for each in operation.get("parameters", [])}
        if isinstance(body, dict) and not status:
            content = self.follow(operation["requestBody"])["content"]
            self.validate(body, content["application/json"]["schema"], route)
        target = template.format(id=name, name=name) + "?" + "&".join(
            f"{key}={value}" for key, value in query.items())
        reply = self.sign.request(method, target, body)
        assert reply.status == status if status else reply.status < 300, (route, reply.body)
        schema = self.check_reply(operation, reply.status, reply.headers)
        if "json" in reply.headers.get_content_type():
            self.validate(reply.json, schema, route)
        return reply


def tour_content(tour):
    for kind, name, body in (("variables", "v", "7"), ("images", "logo", to_png(sample_picture())),
                             ("fonts", "mine", FONT.read_bytes())):
        tour(f"PUT {kind}/{{name}}", body, name)
        tour(f"PUT {kind}/{{name}}", body, name, **{"ttl": 60} if kind == "variables" else {})
        tour(f"GET {kind}/{{name}}", name=name)
        tour(f"GET {kind}")
    tour("POST messages", {"text": "hi", "image": "logo"})
    tour("POST messages", {"text": "look", "priority": "alert", "repeat": "unlimited"})
    tour("POST messages", {"txet": "hi"}, status=400)
    tour("PUT messages/{id}", FULL_MESSAGE, "full")
    tour("PUT messages/{id}", FULL_MESSAGE, "full")
    tour("PATCH messages/{id}", {"ttl": None}, "full")
    tour("GET messages/{id}", name="full")
    tour("PATCH messages", {"order": ["full"]})
    tour("GET messages", zone="main")
    tour("POST preview", {"text": "hi"}, at=0, fps=5, frames=2)
    tour("POST preview.png", "hi", at=1)
    tour("PATCH display", {"brightness": 50, "schedule": [{"days": ["sun"], "brightness": 5}]})
    for path in "status", "display", "zones", "history":
        tour(f"GET {path}")
    tour("PUT backup", tour("GET backup").body)
    tour("DELETE images/{name}", name="logo", status=409)
    tour("DELETE messages/{id}", name="full")
    tour("DELETE alerts")
    tour("DELETE messages")
    for kind, name in ("variables", "v"), ("images", "logo"), ("fonts", "mine"):
        tour(f"DELETE {kind}/{{name}}", name=name)


def tour_outputs(tour):
    tour("PUT frame", to_png(sample_picture()))
    tour("PUT pattern", {"name": tour("GET patterns").json["patterns"][0]["name"]})
    tour("PUT outputs/{name}/trial", "depth = 4;", "hub75")
    for leaf in "", "/panels.png", "/trace.vcd":
        tour(f"GET outputs/{{name}}{leaf}", name="hub75")
    tour("DELETE outputs/{name}/trial", name="hub75")
    tour("POST outputs/{name}/address", {"address": 1}, "10lol")
    tour("DELETE frame")
    for path in ("outputs", "hub75", "frame.png", "stream", "xlights.xmodel", "health", "/metrics",
                 "openapi.json"):
        tour(f"GET {path}")
    for path in "events", "live":
        with open_stream(tour.sign, path) as stream:
            tour.check_reply(tour.visit("GET", path), stream.status, stream.headers)


def tour_access(tour):
    token = tour("POST tokens", {"name": "till", "role": "post"}).json["token"]
    tour("GET tokens")
    tour("POST session", {"token": token})
    tour("GET session")
    tour("DELETE session")
    tour("DELETE tokens/{name}", name="till")


def test_every_operation_answers_as_described(start_sign):
    ddp, e131 = free_port(socket.SOCK_DGRAM), free_port(socket.SOCK_DGRAM)
    with socket.socket() as no_broker, socket.socket(type=socket.SOCK_DGRAM) as sender:
        no_broker.bind(("127.0.0.1", 0))
        tour = Tour(start_sign(f'''
            outputs = ({{ driver = "hub75"; }}, {{ driver = "10lol"; protocol = 2; }});
            timezone = "Europe/Berlin";
            stream = {{ ddp = {{ port = {ddp}; }}; e131 = {{ port = {e131}; }}; }};
            mqtt = {{ host = "127.0.0.1"; port = {no_broker.getsockname()[1]}; }};'''))
        for schema in tour.document["components"]["schemas"].values():
            jsonschema.Draft202012Validator.check_schema(schema)
        tour_content(tour)
        tour_outputs(tour)
        tour_access(tour)
        sender.sendto(bytes.fromhex("41010b01 00000000 0003 ff0000"), ("127.0.0.1", ddp))
        wait_for(lambda: tour("GET status").json["stream"]["sources"])
        tour("DELETE stream")
        assert not tour.unvisited
        assert tour.sign.stop() == 0
