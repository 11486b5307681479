# SPDX-License-Identifier: MIT
"""The wizard's user, who knows only what panels.png shows, and pastes what the wizard gives."""
from PIL import Image

from harness import sample_picture


def wall_config(keys="", wired="", *, driver='driver = "hub75";', display="", others=""):
    """An output "main" that is driven as `keys` say, and built as `wired` says."""
    return (f'display = {{ gamma = 1; {display} }}; outputs = ( {{ name = "main"; {driver}\n'
            f"{keys} wired = {{ {wired} }}; }} {others} );")


def lit_leds(picture):
    return [(index % picture.width, index // picture.width)
            for index, pixel in enumerate(picture.getdata()) if any(pixel)]


def see_color(picture):
    """Gives "r", "g" or "b" if that alone is lit."""
    lit = [name for name, (_, most) in zip("rgb", picture.getextrema()) if most]
    return lit[0] if len(lit) == 1 else None


def see_led(picture):
    lit = lit_leds(picture)
    assert len(lit) <= 1, lit
    return lit[0] if lit else None


def see_arrow(picture, columns, rows):
    """Gives the column, row and clockwise turn of the one panel that shows an arrow."""
    if not picture.getbbox():
        return None
    width, height = picture.width // columns, picture.height // rows
    lit = lit_leds(picture)
    (column, row), = {(x // width, y // height) for x, y in lit}

    # An arrow is heavier towards its head, and symmetrical across.
    left, top, right, bottom = picture.getbbox()
    dx = sum(2 * x + 1 - left - right for x, _ in lit)
    dy = sum(2 * y + 1 - top - bottom for _, y in lit)
    rotate = (90 if dx > 0 else 270) if abs(dx) > abs(dy) else (180 if dy > 0 else 0)
    return {"column": column, "row": row, "rotate": rotate}


def shows_right_picture(sign, on_wall=lambda canvas: canvas, one_color=False):
    """Whether the panels of "main" show a picture in which every pixel is told from the others."""
    status = sign.status()
    canvas = sample_picture(status["width"], status["height"])
    if one_color:
        canvas = canvas.getchannel("B").point(lambda value: 255 * (value % 3 == 0)).convert("RGB")
    sign.hold(canvas)

    wall, output = on_wall(canvas), sign.get("outputs/main")
    expected = Image.new("RGB", (output["width"], output["height"]))
    for panel in output["panels"]:
        x, y = panel["x"], panel["y"]
        expected.paste(wall.crop((x, y, x + panel["width"], y + panel["height"])),
                       (x - output["x"], y - output["y"]))
    panels = sign.panels()
    return (panels.size, panels.tobytes()) == (expected.size, expected.tobytes())
