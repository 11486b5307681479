# SPDX-License-Identifier: MIT
"""Text, fonts and picture files, from the API to the LEDs. The pictures are made here."""
import io
import struct
import zlib
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageOps

from harness import Sign, sample_picture, wait_for

ONE_DMD = 'outputs = ( { name = "main"; driver = "dmd"; layout = { columns = 2; }; } );'
ORIENTATION = 0x0112
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
         (0, 1, 1, 2)]
GREY, RGB, PALETTE, GREY_ALPHA, RGBA = 0, 2, 3, 4, 6
DEPTHS = {GREY: (1, 2, 4, 8, 16), RGB: (8, 16), PALETTE: (1, 2, 4, 8), GREY_ALPHA: (8, 16),
          RGBA: (8, 16)}


@pytest.fixture(scope="module")
def screen(tmp_path_factory):
    """A 64 x 32 sign for the tests that leave nothing behind but a held picture."""
    sign = Sign(tmp_path_factory.mktemp("screen")).start()
    yield sign
    assert sign.stop() == 0, sign.log


def held(sign, file):
    sign.call("PUT", "frame", file, {"Content-Type": "application/octet-stream"})
    return sign.frame()


def saved(picture, kind, **options):
    buffer = io.BytesIO()
    picture.save(buffer, kind, **options)
    return buffer.getvalue()


def difference(a, b):
    return max(high for _, high in ImageChops.difference(a, b).getextrema())


def quarters(size):
    picture = Image.new("RGB", (2, 2))
    picture.putdata([(255, 0, 0), (0, 255, 0), (0, 0, 255), (200, 200, 200)])
    return picture.resize(size, Image.NEAREST)


def exif(orientation):
    tags = Image.Exif()
    tags[ORIENTATION] = orientation
    return tags.tobytes()


def png_file(size, depth, kind, pixels, interlaced=False, extra=()):
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", *size, depth, kind, 0, 0, interlaced)), *extra,
              (b"IDAT", zlib.compress(pixels)), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks)


def png_rows(samples_at, depth, interlaced):
    """Pillow writes few of the types, and none interlaced."""
    rows = b""
    for left, top, across, down in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        for y in range(top, 32, down):
            bits = "".join(f"{sample:0{depth}b}" for x in range(left, 64, across)
                           for sample in samples_at(x, y))
            rows += b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    return rows


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("kind, depth", [(k, d) for k in DEPTHS for d in DEPTHS[k]])
def test_every_png_type_and_depth(screen, kind, depth, interlaced):
    top = 2 ** depth - 1
    palette = [(255 - i, i, 77) for i in range(min(top + 1, 256))]
    channels = {GREY: 1, RGB: 3, PALETTE: 1, GREY_ALPHA: 2, RGBA: 4}[kind]

    def samples_at(x, y):
        return [(x * 1031 + y * 4099 + channel * 21011) % (top + 1) for channel in range(channels)]

    def on_black(samples):
        if kind == PALETTE:
            return palette[samples[0]] if samples[0] else (0, 0, 0)
        alpha = samples.pop() / top if kind in (GREY_ALPHA, RGBA) else 1
        return tuple(round(sample * alpha * 255 / top) for sample in (samples * 3)[:3])

    extra = [(b"PLTE", bytes(sum(palette, ()))), (b"tRNS", b"\0")] if kind == PALETTE else []
    file = png_file((64, 32), depth, kind, png_rows(samples_at, depth, interlaced), interlaced,
                    extra)
    wanted = Image.new("RGB", (64, 32))
    wanted.putdata([on_black(samples_at(x, y)) for y in range(32) for x in range(64)])
    assert difference(held(screen, file), wanted) <= (kind in (GREY_ALPHA, RGBA))


@pytest.mark.parametrize("kind, mode, options", [
    ("JPEG", "RGB", {}),
    ("JPEG", "RGB", {"progressive": True}),
    ("JPEG", "L", {}),
    ("JPEG", "CMYK", {}),
    ("GIF", "P", {"interlace": False}),
    ("GIF", "P", {"interlace": True}),
    ("WEBP", "RGB", {"lossless": True}),
    ("WEBP", "RGB", {"quality": 80}),
])
def test_other_formats_look_as_in_pillow(screen, kind, mode, options):
    file = saved(sample_picture().convert(mode), kind, **options)
    assert difference(held(screen, file), Image.open(io.BytesIO(file)).convert("RGB")) <= 2


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_exif_orientations(screen, kind):
    for orientation in range(1, 9):
        stored = quarters((64, 32) if orientation < 5 else (32, 64))
        file = saved(stored, kind, exif=exif(orientation), lossless=True)
        wanted = ImageOps.exif_transpose(Image.open(io.BytesIO(file))).convert("RGB")
        assert wanted.size == (64, 32)
        assert difference(held(screen, file), wanted) <= 2, orientation


@pytest.mark.parametrize("kind", ["JPEG", "WEBP"])
def test_a_12_megapixel_photo_taken_upright(screen, kind):
    shown = held(screen, saved(quarters((4032, 3024)), kind, exif=exif(6), method=0))
    assert shown.getbbox() == (20, 0, 44, 32)
    wanted = quarters((32, 24)).transpose(Image.ROTATE_270)
    for x, y in (5, 8), (18, 8), (5, 24), (18, 24):
        assert shown.getpixel((20 + x, y)) == pytest.approx(wanted.getpixel((x, y)), abs=4)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "WEBP"])
def test_a_file_cut_short_changes_nothing(screen, kind):
    file = saved(sample_picture(), kind)
    before = held(screen, saved(quarters((64, 32)), "PNG"))
    for length in 13, 40, len(file) // 2, len(file) - 30:
        for path in "frame", "images/cut":
            reply = screen.request("PUT", path, file[:length])
            assert reply.status in (400, 422) and "cut short" in reply.json["detail"]
    assert screen.frame() == before
    assert screen.get("images") == {"images": []}


def test_huge_and_foreign_files_are_refused_with_the_cause(screen):
    jpeg = bytearray(saved(quarters((8, 8)), "JPEG"))
    struct.pack_into(">HH", jpeg, jpeg.index(b"\xff\xc0") + 5, 10000, 10000)
    for file, status, cause in [
        (png_file((2 ** 31 - 1, 2 ** 31 - 1), 8, RGB, b""), 413, "16384 a side"),
        (bytes(jpeg), 413, "10000 x 10000"),
        (b"\0\0\0\x18ftypheic" + bytes(99), 415, "HEIC"),
        (b"<html>", 415, "PNG, JPEG, GIF or WebP"),
    ]:
        reply = screen.request("PUT", "images/big", file)
        assert reply.status == status and cause in reply.json["detail"]


def test_an_animation_plays_whatever_its_name(sign):
    red, blue = (Image.new("RGB", (2, 1), color) for color in ("red", "blue"))
    sign.call("PUT", "images/still.png", saved(red, "GIF", save_all=True, append_images=[blue]))
    sign.post(image="still.png")
    for color in (255, 0, 0), (0, 0, 255), (255, 0, 0):
        wait_for(lambda: sign.panels().getcolors() == [(64 * 32, color)], color)


def test_an_uploaded_font_is_used(sign):
    font = Path("/usr/share/fonts/truetype/dejavu/DejaVuSerif-Bold.ttf").read_bytes()
    sign.call("PUT", "fonts/shop", font)
    uploaded, system, default = (
        sign.call("POST", "preview.png", {"text": "Sale", "font": name}).picture
        for name in ("shop", "serif", None))
    assert uploaded == system != default


def test_white_on_red_can_be_read_on_a_dmd(start_sign):
    sign = start_sign(ONE_DMD)
    fields = {"text": "Sale 😀", "effect": "static"}
    plain = sign.call("POST", "preview.png", fields).picture
    assert plain.getbbox() and len(plain.getcolors()) == 2
    sign.post(**fields, background="red")
    wait_for(lambda: sign.panels() == plain, "lit letters on a dark ground")


def test_a_photograph_is_dithered_on_a_dmd(start_sign):
    sign = start_sign(ONE_DMD)
    held(sign, saved(Image.new("L", (640, 160), 188), "JPEG"))
    lit = {color: count for count, color in sign.panels().getcolors()}[255, 255, 255]
    assert lit == pytest.approx(64 * 16 / 2, rel=0.05)
