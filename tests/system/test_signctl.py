# SPDX-License-Identifier: MIT
"""signctl against a real daemon, as a user types it."""
import contextlib
import fcntl
import json
import os
import pty
import re
import shlex
import signal
import socket
import struct
import subprocess
import termios
import threading

import pytest
from PIL import Image

from harness import (ONE_PANEL, SIGNCTL, SOURCE, free_port, open_picture, run, sample_picture,
                     to_png, wait_for)

NASTY = "a\x1b]0;title\x07\x1b[2Jb\x9b2Jc"
COMMANDS = re.findall(r"^  ([a-z-]+) ", run(SIGNCTL, "--help").stdout.split("Options:")[0], re.M)


def ok(sign, *args, **options):
    result = sign.signctl(*args, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@contextlib.contextmanager
def in_terminal(sign, *args, columns=100, env=None):
    """Yields the process, and a function that gives all that it has printed."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 40, columns, 0, 0))
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **(env or {})}
    process = subprocess.Popen([SIGNCTL, "--url", sign.url, *args], stdout=theirs, stderr=theirs,
                               stdin=subprocess.DEVNULL, env=env)
    os.close(theirs)
    chunks = []

    def read():
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 65536):
                chunks.append(chunk)

    def screen():
        if process.poll() is not None:
            reader.join()
        return b"".join(chunks).decode(errors="replace")

    reader = threading.Thread(target=read)
    reader.start()
    try:
        yield process, screen
    finally:
        process.kill()
        process.wait()
        reader.join()
        os.close(ours)


def test_every_command_has_help_that_the_man_page_follows():
    manual = (SOURCE / "docs" / "signctl.1").read_text().replace("\\-", "-")
    assert len(COMMANDS) > 40
    for command in COMMANDS:
        text = run(SIGNCTL, command, "--help", check=True).stdout
        assert f"signctl {command}" in text.split("Examples:")[1]
        assert text.splitlines()[1] in manual
        for name in [command, *re.findall(r"^  (--\S+)", text, re.M)]:
            assert re.search(rf"^\.BI? {name}\b", manual, re.M), name


@pytest.mark.parametrize("words, cause", [
    ("", "usage: signctl COMMAND"),
    ("scrol Hi", 'unknown command "scrol"; did you mean "scroll"?'),
    ("scroll Hi --colour red", "did you mean --color?"),
    ("scroll Hi --color", "--color needs a value"),
    ("scroll", "usage: signctl scroll TEXT..."),
    ("scroll Hi --ttl soon", '--ttl: "soon" is not a time'),
    ("scroll Hi --speed fast", 'signctl: --speed: "fast" is not a number'),
    ("scroll Hi --follow", "give - as the text"),
    ("clear --id a", "clear does not take --id"),
    ("remove ''", "the name or id is empty"),
    ("brightness 101", "use 0 to 100"),
    ("dim 20", "say when"),
    ("list --token 'a\nb: c'", "control character"),
    ("list --url http://", "is not like http://HOST:8080"),
])
def test_wrong_usage_exits_2_with_the_cause(words, cause):
    result = run(SIGNCTL, "--url", "127.0.0.1:9", *shlex.split(words))
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr and result.stderr.count("\n") == 1


def test_unreachable_sign_is_one_line_that_says_what_was_tried():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = "http://127.0.0.1:%d" % closed.getsockname()[1]
        result = run(SIGNCTL, "status", "--url", url)
    assert result.returncode == 1
    assert re.fullmatch(f"signctl: cannot reach the sign at {url}: Connection refused.*\n",
                        result.stderr)


def test_a_message_from_posting_to_removal(sign):
    first = ok(sign, "--color", "red", "scroll", "-5°C", "--speed=40", "--ttl", "2h", "--",
               "--ttl").strip()
    message = sign.get(f"messages/{first}")
    assert (message["text"], message["effect"], message["speed"], message["ttl"]) == (
        "-5°C --ttl", "scroll", 40, 7200)

    assert ok(sign, "show", "-", "--id", "b", "--days", "sat", input="one\r\ntwo\n") == "b\n"
    ok(sign, "edit", "b", "--align", "left")
    ok(sign, "disable", "b")
    message = json.loads(ok(sign, "inspect", "b", "--json"))
    assert (message["text"], message["align"], message["enabled"]) == ("one\ntwo", "left", False)
    assert message["schedule"]["days"] == ["sat"]

    ok(sign, "order", "b", first)
    assert [line.split()[0] for line in ok(sign, "list").splitlines()] == ["ID", "b", first]
    ok(sign, "alert", "Fire", "--repeat", "unlimited")
    assert "Fire" in ok(sign, "status")
    ok(sign, "dismiss")
    ok(sign, "remove", first)
    assert [m["id"] for m in json.loads(ok(sign, "list", "--json"))["messages"]] == ["b"]
    ok(sign, "clear")
    assert ok(sign, "list") == ""
    assert "removed" in ok(sign, "history")


def test_edit_keeps_the_parts_of_a_schedule_that_it_does_not_name(sign):
    ok(sign, "show", "Soup", "--id", "a", "--days", "mon", "--times", "11:30-14:00")
    ok(sign, "edit", "a", "--days", "tue")
    assert sign.get("messages/a")["schedule"] == {"days": ["tue"], "times": ["11:30-14:00"]}
    ok(sign, "edit", "a", "--times", "")
    assert sign.get("messages/a")["schedule"] == {"days": ["tue"]}
    assert 'no message "b"' in sign.signctl("edit", "b", "--days", "tue").stderr


def test_small_settings_are_printed_as_they_were_given(sign):
    ok(sign, "show", "Hi", "--id", "a", "--duration", "0.25")
    ok(sign, "brightness", "0.04")
    assert re.search(r"^duration +0\.25$", ok(sign, "inspect", "a"), re.M)
    assert ok(sign, "brightness") == "0.04\n"


def test_the_url_may_be_given_as_people_copy_it(sign):
    for url in sign.url.removeprefix("http://"), f"{sign.url}/", f"{sign.url}/api/v1/":
        assert ok(sign, "--url", url, "brightness") == "100\n"


def test_a_refusal_exits_1_in_the_signs_words(sign):
    result = sign.signctl("show", "Hi", "--color", "blurple")
    assert result.returncode == 1 and "blurple" in result.stderr
    assert sign.signctl("remove", "../messages").returncode == 1
    assert sign.get("messages")["messages"] == []


def test_follow_posts_each_line_as_it_comes(sign):
    with subprocess.Popen([SIGNCTL, "--url", sign.url, "show", "--duration", "1h", "--follow", "-"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          bufsize=0) as process:
        for line, text in (b"first\r\n", "first"), (b"\n\xff\nsecond\n", "second"):
            process.stdin.write(line)
            message = sign.get("messages/" + process.stdout.readline().decode().strip())
            assert (message["text"], message["repeat"]) == (text, 1)
        errors = process.communicate()[1].decode()
    assert process.returncode == 1 and "input line 3: byte 0xff" in errors


def test_display_settings(sign):
    ok(sign, "brightness", "40%")
    ok(sign, "power", "OFF")
    assert sign.get("display") == {"brightness": 40, "power": False}
    assert (ok(sign, "brightness"), ok(sign, "power")) == ("40\n", "off\n")
    ok(sign, "dim", "off", "--times", "01:00-06:00")
    ok(sign, "dim", "20", "--times", "20:00-07:00")
    assert ok(sign, "dim").split() == [
        "TIMES", "BRIGHTNESS", "POWER", "01:00-06:00", "-", "no", "20:00-07:00", "20", "-"]
    ok(sign, "dim", "never")
    assert "schedule" not in sign.get("display")


def test_pictures_go_up_and_come_down(sign, tmp_path):
    picture, shot = tmp_path / "my picture.png", tmp_path / "shot.png"
    sample_picture().save(picture)
    ok(sign, "image", picture)
    assert "my picture.png  png" in ok(sign, "images")
    wait_for(lambda: sign.frame() == sample_picture())
    for options in [], ["--output", "main"]:
        ok(sign, "screenshot", shot, *options)
        assert open_picture(shot) == sample_picture()

    assert sign.signctl("save-image", "missing", shot).returncode == 1
    assert Image.open(shot).size == (64, 32)
    ok(sign, "save-image", picture.name, shot)
    assert shot.read_bytes() == picture.read_bytes()

    ok(sign, "preview", shot, "Hi", "--background", "blue")
    assert open_picture(shot).getpixel((0, 0)) == (0, 0, 255)
    ok(sign, "hold", picture)
    assert sign.status()["source"] == "frame"
    ok(sign, "release")
    assert sign.status()["source"] == "messages"


def test_backup_carries_content_to_another_sign(sign, start_sign, tmp_path):
    other = start_sign()
    ok(sign, "set", "price", "£3", "each")
    ok(sign, "show", "{{price}}", "--template", "--id", "a")
    ok(sign, "backup", tmp_path / "copy")
    assert "messages 1" in ok(other, "restore", tmp_path / "copy")
    assert ok(other, "get", "price") == "£3 each\n"
    ok(other, "unset", "price")
    assert ok(other, "variables") == ""


def test_the_signs_text_cannot_control_the_terminal(sign):
    sign.post(id="a", text=NASTY)
    sign.call("PUT", "variables/v", NASTY)
    for words in ("list", "list --json", "inspect a", "status", "history", "variables", "get v",
                  "api GET variables/v"):
        printed = ok(sign, *words.split())
        assert "title" in printed and not re.search("[\x00-\x09\x0b-\x1f\x80-\x9f]", printed), words


def test_colour_and_progress_only_on_a_terminal(sign, tmp_path):
    Image.frombytes("RGB", (300, 300), os.urandom(270000)).save(tmp_path / "noise.png")
    assert ok(sign, "add-image", tmp_path / "noise.png") == "noise.png\n"
    with in_terminal(sign, "add-image", tmp_path / "noise.png") as (process, screen):
        assert process.wait() == 0 and "#] 100% of 0.3 MB" in screen()
    for no_color in "", "1":
        with in_terminal(sign, "images", env={"NO_COLOR": no_color}) as (process, screen):
            assert process.wait() == 0 and ("\x1b[" in screen()) == (not no_color)


def test_watch_follows_the_sign_and_restores_the_terminal(sign):
    sign.hold(Image.new("RGB", (64, 32), "red"))
    assert ok(sign, "watch") == ("█" * 64 + "\n") * 16
    with in_terminal(sign, "watch", columns=40) as (process, screen):
        wait_for(lambda: "38;2;255;0;0;48;2;255;0;0m" + "▀" * 32 + "\x1b" in screen())
        sign.hold(Image.new("RGB", (64, 32), "blue"))
        wait_for(lambda: "38;2;0;0;255;" in screen())
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0 and screen().endswith("\x1b[?25h\x1b[?1049l")


def test_events_are_printed_as_they_happen(sign):
    with in_terminal(sign, "events") as (_, screen):
        wait_for(lambda: "event: messages" in screen())
        sign.post(text="news")
        wait_for(lambda: '"news"' in screen())


def test_stream_plays_raw_frames_in_the_signs_colour_order(start_sign):
    sign = start_sign(ONE_PANEL + f"""stream = {{ color_order = "GBR";
        ddp = {{ port = {free_port(socket.SOCK_DGRAM)}; offset = 300; timeout = 0; }}; }};""")
    frames = bytes(6144) + sample_picture().tobytes()
    assert sign.signctl("stream", input=frames, text=False).returncode == 0
    wait_for(lambda: sign.panels() == sample_picture())
    assert sign.status()["stream"]["frames"] == 2
    assert re.search(r"^ddp +127\.0\.0\.1", ok(sign, "status"), re.M)
    assert "64x32 pixels in rows from the top left, GBR" in ok(sign, "lighting")

    result = sign.signctl("stream", input="short")
    assert result.returncode == 1 and "give ffmpeg -s 64x32" in result.stderr


def test_stream_says_when_ddp_is_off(sign):
    result = sign.signctl("stream", input="")
    assert result.returncode == 1 and "the sign takes no DDP" in result.stderr


def test_try_and_test_and_trace(sign, tmp_path):
    ok(sign, "try", "main", "-", input="layout = { columns = 2; };")
    assert sign.status()["width"] == 128
    ok(sign, "try", "main")
    assert "ghosting" in ok(sign, "test")
    assert ok(sign, "test", "red").startswith("All red")
    assert sign.panels().getcolors() == [(2048, (255, 0, 0))]
    ok(sign, "trace", "main", tmp_path / "a.vcd")
    assert "$timescale 1 ns" in (tmp_path / "a.vcd").read_text()
    ok(sign, "test", "off")
    assert sign.status()["source"] == "idle"


def test_profile_gives_url_and_token_to_its_own_sign_only(start_sign, tmp_path):
    sign = start_sign()
    token = ok(sign, "add-token", "till", "post").strip()
    assert re.search("till +post", ok(sign, "tokens"))
    assert sign.reload(ONE_PANEL + "http = { require_token = true; };")

    profile = tmp_path / "ledsign" / "signctl.conf"
    profile.parent.mkdir()
    profile.write_text(f'URL = "{sign.url}";\r\ntoken = "{token}";', encoding="utf-16")
    env = {"XDG_CONFIG_HOME": str(tmp_path)}
    assert run(SIGNCTL, "show", "Hi", env=env).returncode == 0
    result = run(SIGNCTL, "list", "--url", sign.url.replace("127.0.0.1", "localhost"), env=env)
    assert result.returncode == 1 and "needs a token" in result.stderr

    profile.write_text('tokn = "x";')
    result = run(SIGNCTL, "list", env=env)
    assert result.returncode == 2 and 'conf:1: tokn: unknown key; did you mean' in result.stderr


def test_bash_completes_commands_options_and_names(sign):
    def complete(line):
        script = f"""source {SOURCE}/tools/signctl/completion/signctl
            COMP_WORDS=({SIGNCTL} {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _signctl; echo "${{COMPREPLY[@]}}" """
        return run("bash", "-c", script, env={**os.environ, "SIGNCTL_URL": sign.url}).stdout.split()

    sign.post(id="lunch", text="Soup")
    sign.call("PUT", "images/$(id)", to_png(sample_picture()))
    assert complete("scr") == ["scroll", "screenshot"]
    assert complete("scroll --sp") == ["--speed"]
    assert complete("remove l") == ["lunch"]
    assert complete("remove-image ''") == [r"\$\(id\)"]
