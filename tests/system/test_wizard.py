# SPDX-License-Identifier: MIT
"""The wizard's own modules, run by node, against walls that are not wired as configured."""
import json
import random
from subprocess import PIPE, Popen

import pytest
from PIL import ImageOps

from harness import PATIENCE, SOURCE, run, sample_picture
from onlooker import see_arrow, see_color, see_led, shows_right_picture, wall_config

WEB_TESTS = SOURCE / "tests" / "web"
COLOR_ORDERS = ["rgb", "rbg", "grb", "gbr", "brg", "bgr"]
CORNERS = ["top-left", "top-right", "bottom-left", "bottom-right"]
# The panels that these presets were written for; the others fit 32 x 16.
PRESET_SIZES = {"stripe": (64, 32), "coreman": (32, 32), "qiangli-q8": (40, 20),
                "p8-outdoor-1r1g1": (40, 20), "p3-outdoor-64x64": (64, 64),
                "p4-outdoor-80x40": (80, 40)}


def panel_key(width, height):
    return f"panel = {{ width = {width}; height = {height}; }};"


def interview(sign, task, facts, answer):
    """Returns the wizard's last step, and how many answers it took."""
    command = ["node", WEB_TESTS / "drive_wizard.js", sign.url, "main", task, json.dumps(facts)]
    with Popen(command, stdin=PIPE, stdout=PIPE, text=True) as node:
        for number, line in enumerate(node.stdout):
            step = json.loads(line)
            if step["kind"] in ("result", "contradiction"):
                break
            print(json.dumps(answer(step["kind"], number + 1)), file=node.stdin, flush=True)
        node.stdin.close()
        assert node.wait(PATIENCE) == 0
    return step, number


def identify_panel(sign, width, height, miscount=None):
    def answer(kind, number):
        if kind == "color":
            return {"color": see_color(sign.panels())}
        led = see_led(sign.panels())
        return {"led": (led[1] * width + led[0] if led else -1) + (number == miscount)}

    return interview(sign, "panel", {"width": width, "height": height}, answer)


def find_layout(sign, columns, rows, chains=1):
    step, _ = interview(sign, "layout", {"columns": columns, "rows": rows, "chains": chains},
                        lambda *_: see_arrow(sign.panels(), columns, rows))
    return step["text"]


def test_modules():
    result = run("node", "--test", *WEB_TESTS.glob("*.test.js"), timeout=10 * PATIENCE)
    assert result.returncode == 0, result.stdout


def test_every_preset_is_identified_in_at_most_12_answers(sign):
    presets = [preset["name"] for preset in sign.get("hub75")["presets"]]
    assert len(presets) >= 22
    for index, preset in enumerate(["none", *presets]):
        size = PRESET_SIZES.get(preset, (32, 16))
        wired = (f'{panel_key(*size)} multiplex = "{preset}"; '
                 f'color_order = "{COLOR_ORDERS[(index + 1) % 6]}";')
        assert sign.reload(wall_config("", wired))

        step, answers = identify_panel(sign, *size)
        assert answers <= 12, preset
        assert shows_right_picture(sign), (preset, step)
        sign.call("DELETE", "outputs/main/trial")


@pytest.mark.parametrize("keys, wired, size", [
    ("", 'multiplex = { block = 4; order = "2 3r 0 1r"; };', (32, 16)),
    ('multiplex = "spiral"; scan = 8; color_order = "bgr";',
     'multiplex = "none"; scan = 32; color_order = "rgb";', (128, 64)),
    ('row_address = "ab-shift";', 'multiplex = "checkered";', (64, 32)),
], ids=["no preset", "plain but configured otherwise", "rows by shift register"])
def test_other_panels_are_identified(start_sign, keys, wired, size):
    sign = start_sign(wall_config(keys, panel_key(*size) + wired))
    step, _ = identify_panel(sign, *size)
    assert shows_right_picture(sign), step


def test_a_miscounted_led_is_reported_and_the_sign_is_put_back(start_sign):
    sign = start_sign(wall_config("", 'multiplex = "z-stripe";'))
    sign.hold(sample_picture())

    step, _ = identify_panel(sign, 64, 32, miscount=4)

    assert step["kind"] == "contradiction" and "4" in step["reason"].split("at answer")[1]
    assert not sign.get("outputs/main")["on_trial"]
    assert sign.frame().tobytes() == sample_picture().tobytes()


def random_grid(rng, columns, rows, chains):
    return (f'columns = {columns}; rows = {rows}; chains = {chains}; '
            f'start = "{rng.choice(CORNERS)}"; order = "{rng.choice(["rows", "columns"])}"; '
            f'serpentine = {rng.choice(["true", "false"])};')


def random_list(rng, columns, rows, chains, size):
    """Panels in any order, on chains of unequal length, turned in any way that still tiles."""
    turns = [0, 90, 180, 270] if size[0] == size[1] else rng.choice([[0, 180], [90, 270]])
    width, height = size if 0 in turns else size[::-1]
    cells = rng.sample([(x, y) for x in range(columns) for y in range(rows)], columns * rows)
    on_chain = sorted([*range(chains), *rng.choices(range(chains), k=len(cells) - chains)])
    return "panels = (%s);" % ", ".join(
        f"{{ x = {x * width}; y = {y * height}; rotate = {rng.choice(turns)}; chain = {chain}; }}"
        for (x, y), chain in zip(cells, on_chain))


@pytest.mark.parametrize("seed", range(18))
def test_random_layouts_are_worked_out(start_sign, seed):
    rng = random.Random(seed)
    family, size = [("hub75", (32, 16)), ("hub75", (16, 16)), ("hub75", (32, 16)),
                    ("hub75", (16, 16)), ("dmd", (32, 16)), ("10lol", (8, 8))][seed // 3]
    driver = {"hub75": f'driver = "hub75"; wiring = "regular"; {panel_key(*size)}',
              "dmd": 'driver = "dmd";', "10lol": 'driver = "10lol"; protocol = 2;'}[family]
    chains = seed % 3 + 1 if family == "hub75" else 1
    columns, rows = rng.randint(2, 3), chains * rng.randint(1, 2) + (chains == 1)
    is_grid = seed % 2 == 0
    wired = "layout = { %s };" % (random_grid(rng, columns, rows, chains) if is_grid
                                  else random_list(rng, columns, rows, chains, size))
    sign = start_sign(wall_config("", wired, driver=driver))

    text = find_layout(sign, columns, rows, chains)

    assert not is_grid or "panels" not in text
    sign.call("DELETE", "outputs/main/trial")
    assert sign.reload(wall_config(text, wired, driver=driver))
    assert shows_right_picture(sign, one_color=family == "dmd"), (wired, text)


@pytest.mark.parametrize("rotate, mirror", [(90, False), (180, True), (270, True)])
def test_a_turned_display_with_another_output(start_sign, rotate, mirror):
    sign = start_sign(wall_config(
        "x = 32; y = 3;", 'layout = { columns = 2; rows = 2; start = "bottom-left"; };',
        display=f"rotate = {rotate}; mirror = {mirror};", others=', { driver = "dmd"; }'))

    def answer(*_):
        assert not sign.panels("dmd").getbbox()
        return see_arrow(sign.panels(), 2, 2)

    interview(sign, "layout", {"columns": 2, "rows": 2}, answer)

    def on_wall(canvas):
        return (ImageOps.mirror(canvas) if mirror else canvas).rotate(-rotate, expand=True)

    assert shows_right_picture(sign, on_wall)
    assert not shows_right_picture(sign)
