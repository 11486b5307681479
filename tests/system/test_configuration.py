# SPDX-License-Identifier: MIT
"""ledsignd's command line and configuration file."""
import re

import pytest

from harness import LEDSIGND, SOURCE, run

THREE_FAMILIES = """\
http    = { listen = "127.0.0.1:8080"; };
display = { brightness = 100; gamma = "cie1931"; };
outputs = (
  { name = "main"; driver = "hub75"; x = 0; y = 0;
    panel  = { width = 64; height = 32; };
    layout = { columns = 2; rows = 2; start = "top-right"; serpentine = true; };
    bus = "auto"; wiring = "adafruit-hat"; depth = 11; clock_hz = 10000000; },
  { name = "ticker"; driver = "dmd"; y = 64; layout = { columns = 4; }; spi = "/dev/spidev0.0"; },
  { name = "badge"; driver = "10lol"; x = 128; protocol = 2; first_address = 0;
    layout = { rows = 10; }; }
);
stream = {
  listen = "127.0.0.1";
  e131   = { port = 5568; universe = 1; channels = 510; };
  ddp    = { port = 4048; };
  artnet = { port = 6454; universe = 0; channels = 510; };
};
zones = ( { name = "headline"; x = 0; y = 0; width = 128; height = 64; } );  # größer
"""


@pytest.fixture
def check(tmp_path):
    def run_check(text, *args):
        (tmp_path / "a.conf").write_bytes(text if isinstance(text, bytes) else text.encode())
        return run(LEDSIGND, "-c", "a.conf", "--check", "--state-dir", "state", *args, cwd=tmp_path)

    return run_check


def test_check_prints_canvas_and_wiring_and_touches_nothing(check, tmp_path):
    result = check(THREE_FAMILIES)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("canvas: 136x80\n")
    assert "|   3 v   |   4 v   |" in result.stdout
    assert len(re.findall(r"^output ", result.stdout, re.M)) == 3
    assert "zone headline: 128x64 at (0, 0)" in result.stdout
    assert not (tmp_path / "state").exists()


@pytest.mark.parametrize("saved", [
    THREE_FAMILIES.encode("utf-8-sig"),
    THREE_FAMILIES.replace("\n", "\r\n").encode("utf-16"),
    ("\ufeff" + THREE_FAMILIES).encode("utf-16-be"),
    THREE_FAMILIES.replace("\n", "\r").rstrip().encode(),
    THREE_FAMILIES.replace("  ", "\u00a0\t").encode(),
    re.sub(r'hub75|top-right|true|adafruit-hat|cie1931|auto|dmd|layout|outputs|e131',
           lambda word: word[0].upper(), THREE_FAMILIES).encode(),
], ids=["bom", "notepad", "big-endian", "cr", "pasted", "capitals"])
def test_a_file_as_people_save_it_reads_the_same(check, saved):
    assert check(saved).stdout == check(THREE_FAMILIES).stdout != ""


@pytest.mark.parametrize("old, new, message", [
    ("columns = 4", "colums = 4", ':8: outputs[1].layout.colums: unknown key; did you mean "col'),
    ("outputs", "output", ':3: output: unknown key; did you mean "outputs"?'),
    ('driver = "dmd"', 'drivr = "dmd"', ':8: outputs[1].drivr: unknown key; did you mean'),
    ('driver = "dmd";', "", ':8: outputs[1]: "driver" is missing; choose from hub75, dmd, 10lol'),
    ('"hub75"', '"hub57"', ':4: outputs[0].driver: unknown value "hub57"; did you mean "hub75"?'),
    ("depth = 11", 'depth = "11"', ":7: outputs[0].depth: wrong type"),
    ("depth = 11", "depth = 12", ":7: outputs[0].depth: 12 is out of range; use 1 to 11"),
    ("protocol = 2;", "", ':9: outputs[2]: "protocol" is missing'),
    ('bus = "auto"', 'bus = "serial"', ':7: outputs[0].bus: unknown value "serial"'),
    ("rows = 10", "panels = ({ }, { x = 7; })", ":10: outputs[2].layout.panels[1]: it overlaps"),
    ("y = 64;", "y = 64; pins = { a = 22; };",
     ':8: outputs[1]: GPIO 22 is used as a here and as A by output "main"'),
    ("first_address = 0", 'spi = "/dev/spidev0.0"', ":9: outputs[2]: /dev/spidev0.0 is also used"),
    ('"badge"', '"Main"', ':9: outputs[2].name: two outputs are called "Main"'),
    ('"badge"', '"a/b"', ":9: outputs[2].name: it becomes part of URLs"),
    ('"badge"', "“badge”", ":9: curly quote “"),
    ('"cie1931"', '"2.2"', ':2: display.gamma: unknown curve "2.2"'),
    ("brightness = 100", "supply_watts = 20", ':4: outputs[0]: "panel_watts" is missing'),
    ("x = 128;", "x = 8000; y = 8000;", ":3: outputs: the canvas would be 8008 x 8080"),
    ("width = 128", "width = 137", ":18: zones[0].width"),
])
def test_a_mistake_gets_file_line_cause_and_hint(check, old, new, message):
    result = check(THREE_FAMILIES.replace(old, new))
    assert (result.returncode, result.stdout) == (2, "")
    assert "a.conf" + message in result.stderr


def test_a_legacy_code_page_is_named_by_line(check):
    result = check(THREE_FAMILIES.encode("cp1252"))
    assert result.returncode == 2 and "byte 0xf6 on line 18 is not valid UTF-8" in result.stderr


def test_simulated_outputs_need_no_pins(check):
    two = 'outputs = ( { driver = "hub75"; }, { name = "b"; driver = "hub75"; } );'
    assert check(two).returncode == 2
    assert check(two, "--simulate").returncode == 0


@pytest.mark.parametrize("args, cause", [
    (["--simulat3"], "did you mean --simulate?"),
    (["--listen"], "--listen needs a value"),
    (["wall.conf"], "a configuration follows -c"),
    (["--simulate", "--check", "--listen", "here:there"], "--listen"),
    (["-c", "/nonexistent.conf"], "/nonexistent.conf: cannot read it: No such file"),
    (["-c", "/"], "Is a directory"),
    (["-c", "/dev/zero"], "it is no configuration"),
])
def test_wrong_usage_exits_2(args, cause):
    result = run(LEDSIGND, *args)
    assert result.returncode == 2 and cause in result.stderr


def test_the_man_page_has_every_option():
    manual = (SOURCE / "docs" / "ledsignd.8").read_text().replace("\\-", "-")
    options = set(re.findall(r"--[a-z-]+", run(LEDSIGND, "--help").stdout))
    assert options and options == set(re.findall(r"--[a-z-]+", manual))
