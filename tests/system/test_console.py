# SPDX-License-Identifier: MIT
"""The console in headless Chromium, clicked through as a user would."""
import itertools
import random
import re
import socket
import struct

import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from browser import DESKTOP, Page, bright, start_chromium
from harness import DATA, ONE_PANEL, SOURCE, free_port, sample_picture, to_png, wait_for
from lighting import e131, send, udp_socket
from onlooker import see_arrow, see_color, see_led, shows_right_picture, wall_config

SIZE = (64, 32)
MARKUP = '<img src=x onerror="alert(1)"> & <b>50%</b>'
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf"


@pytest.fixture(scope="module")
def chromium():
    with start_chromium() as driver:
        yield driver


@pytest.fixture
def page(chromium):
    page = Page(chromium)
    yield page
    assert page.close() == []


def messages(sign):
    return sign.get("messages")["messages"]


def wait_for_texts(sign, *texts):
    wait_for(lambda: tuple(message.get("text") for message in messages(sign)) == texts, texts)


def test_every_file_is_installed():
    listed = (SOURCE / "web" / "Makefile.inc").read_text().split()
    files = [path for path in (SOURCE / "web").rglob("*.*") if path.name != "Makefile.inc"]
    assert {str(path.relative_to(SOURCE)) for path in files} == {
        word for word in listed if word.startswith("web/")}


def test_a_message_is_previewed_then_posted_and_shows_live(page, sign):
    page.open(sign)
    page.type("Message", "Hi")
    page.click("Red")
    expected = sign.call("POST", "preview.png", {"text": "Hi", "color": "red"}).picture
    assert expected.getbbox()
    wait_for(lambda: page.lit(".preview", SIZE) == bright(expected), "the preview")
    assert messages(sign) == []

    page.click("Put on sign")
    page.sees("On now")
    wait_for(lambda: page.lit(".live", SIZE) == bright(expected), "the live view")
    assert page.control("Message").get_property("value") == ""


def test_a_preview_moves_and_a_bad_field_is_explained(page, sign):
    page.open(sign, size=DESKTOP)
    page.type("Message", "Much too long to stand still")
    seen = set()
    wait_for(lambda: seen.add(page.lit(".preview", SIZE)) or len(seen) > 4, "a moving preview")

    page.click("Style")
    page.type("Height in LEDs", "9999")
    page.sees("9999", ".problem")
    page.click("Put on sign")
    page.sees("9999", ".toast")
    assert messages(sign) == []
    assert page.control("Message").get_property("value") == "Much too long to stand still"


def test_the_live_view_shows_the_model_and_rests_when_out_of_sight(page, start_sign):
    sign = start_sign(wall_config("layout = { columns = 2; };", 'color_order = "gbr";'))
    sign.hold(sample_picture(128, 32))
    assert bright(sign.panels()) != bright(sign.frame())
    page.open(sign, size=(390, 400))
    wait_for(lambda: page.lit(".live", (128, 32)) == bright(sign.panels()), "the model's picture")

    assert not page.script("return document.querySelector('.wiring').checkVisibility()")
    page.click("Panels")
    labels = page.script("return [...document.querySelectorAll('.wiring.on text')]"
                         ".map((label) => [label.textContent, label.getAttribute('x')])")
    assert labels == [["1", "96"], ["2", "32"]]

    # A request is listed here once it has ended.
    hang_ups = "return performance.getEntriesByName(location.origin + '/api/v1/live').length"
    for color, leave, come_back in [
            ("red", lambda: page.script("scrollTo(0, 999)"), lambda: page.script("scrollTo(0, 0)")),
            ("blue", page.driver.minimize_window, page.driver.maximize_window)]:
        before = page.script(hang_ups)
        leave()
        wait_for(lambda: page.script(hang_ups) > before, "the hang-up")
        sign.hold(Image.new("RGB", (128, 32), color))
        come_back()
        wait_for(lambda: page.lit(".live", (128, 32)) == bright(sign.panels()), color)


def test_the_playlist_is_reordered_disabled_and_deleted_from(page, sign):
    for text in "Tea", "Cake", "Soup":
        sign.post(text=text, id=text)
    page.open(sign)

    page.click("Move up", within="Soup")
    wait_for_texts(sign, "Tea", "Soup", "Cake")
    page.sees("Tea\nSoup\nCake", ".title")
    ActionChains(page.driver).send_keys(Keys.ENTER).perform()
    wait_for_texts(sign, "Soup", "Tea", "Cake")

    page.click("Show this message", within="Tea")
    wait_for(lambda: not sign.get("messages/Tea")["enabled"], "Tea to be off")
    page.click("Delete", within="Tea")
    wait_for_texts(sign, "Soup", "Cake")
    page.click("Undo")
    wait_for_texts(sign, "Soup", "Tea", "Cake")
    assert not sign.get("messages/Tea")["enabled"]


def test_editing_changes_only_what_was_touched(page, sign):
    before = sign.post(id="a", spans=[{"text": "Sale", "color": "red"}], valign="top", speed=12.5,
                       schedule={"until": "2099-03-01T18:00:30+01:00", "times": "20:00-24:00"})
    page.open(sign)
    page.type("Message", "Unsent")
    page.click("Edit", within="Sale")
    page.sees("Edit message")
    page.choose("Movement", "Blink")
    for day in "Sat", "Sun":
        page.click(day)
    page.click("Save")
    page.sees("Mon–Fri 20:00")

    schedule = {**before["schedule"], "days": ["mon", "tue", "wed", "thu", "fri"]}
    assert {**sign.get("messages/a"), "status": None} == {
        **before, "status": None, "effect": "blink", "schedule": schedule}
    assert page.control("Message").get_property("value") == "Unsent"

    page.click("Edit", within="Sale")
    page.sees("Edit message")
    page.type("Message", "Sold out", Keys.CONTROL, Keys.ENTER)
    wait_for_texts(sign, "Sold out")


def test_a_new_message_is_scheduled(page, sign):
    page.open(sign)
    page.type("Message", "Later")
    page.click("Timing and schedule")
    page.click("Add hours")
    page.type("Start time", "1130A")
    page.type("From date", "03012099")
    page.click("Put on sign")
    page.sees("Waiting")
    assert messages(sign)[0]["schedule"] == {"from": "2099-03-01", "times": ["11:30-17:00"]}


def test_a_zone_is_offered_once_there_are_several(page, sign):
    page.open(sign)
    page.type("Message", "Hi")
    page.sees("Preview")
    assert not page.find("Zone")
    assert sign.reload(ONE_PANEL + 'zones = ({ name = "top"; height = 16; }, '
                                   '{ name = "bottom"; y = 16; });')
    page.choose("Zone", "bottom")
    page.click("Put on sign")
    page.sees("bottom", ".details")
    assert messages(sign)[0]["zone"] == "bottom"


def test_the_sign_knows_every_keyword_that_the_form_offers(page, sign):
    page.open(sign)
    page.click("Style")
    for label, name in [("Movement", "effect"), ("Direction", "direction"), ("Alignment", "align"),
                        ("Transition", "transition"), ("Image size", "fit")]:
        default, *others = page.script("return [...arguments[0].options].map((o) => o.value)",
                                       page.control(label))
        assert sign.post(text="a")[name] == default
        assert [sign.post(text="a", **{name: other})[name] for other in others] == others


def test_an_alert_stays_until_it_is_dismissed(page, sign):
    page.open(sign)
    page.type("Message", "Fire drill")
    page.click("Send as alert")
    page.sees("Alert: Fire drill")
    assert messages(sign)[0]["repeat"] == "unlimited"
    page.click("Dismiss")
    page.sees_no("Fire drill")
    assert messages(sign) == []


def test_users_text_stays_text_and_no_tab_outgrows_a_phone(page, sign):
    page.open(sign, size=(320, 640))
    page.sees("Playlist")
    sign.post(text=MARKUP + "w" * 200)
    sign.call("PUT", "variables/%3Ci%3E", MARKUP)
    for tab, text in [("Messages", MARKUP), ("Library", MARKUP), ("Display", "Night dimming"),
                      ("Health", MARKUP), ("Set-up", "Gradient")]:
        page.click(tab)
        page.sees(text)
        assert page.script("return document.querySelector('main :is(img, b, i)')") is None
        assert page.script("return document.documentElement.scrollWidth") <= 320, tab


def test_images_and_fonts_are_uploaded_used_and_deleted(page, sign, tmp_path):
    sample_picture().save(tmp_path / "50% café #1.png")
    (tmp_path / "notes.png").write_text("not a picture")
    page.open(sign, "library")

    page.control("Add images").send_keys(str(tmp_path / "notes.png"))
    page.sees("notes.png: ", ".toast")
    page.control("Add images").send_keys(str(tmp_path / "50% café #1.png"))
    page.sees("64 × 32", ".caption")
    wait_for(lambda: page.script("return document.querySelector('.rows img').naturalWidth") == 64)
    page.control("Add fonts").send_keys(FONT)
    page.click("Delete DejaVuSans-Bold")
    page.click("Delete")
    wait_for(lambda: not any(font["uploaded"] for font in sign.get("fonts")["fonts"]))

    page.click("Messages")
    page.choose("Image", "50% café #1")
    page.click("Put on sign")
    wait_for(lambda: sign.frame().tobytes() == sample_picture().tobytes(), "the image on the sign")


def test_an_upload_shows_progress_and_asks_before_replacing(page, sign, tmp_path):
    sign.call("PUT", "images/noise", to_png(sample_picture()))
    Image.frombytes("RGB", (400, 400), random.Random(1).randbytes(480000)).save(
        tmp_path / "noise.png")
    page.open(sign, "library")
    page.sees("noise")
    page.driver.set_network_conditions(latency=0, download_throughput=-1, upload_throughput=40000)
    try:
        page.control("Add images").send_keys(str(tmp_path / "noise.png"))
        page.click("Replace")
        share = "return document.querySelector('progress')?.value ?? 0"
        wait_for(lambda: 0 < page.script(share) < 1, "a part of the bar")
    finally:
        page.driver.delete_network_conditions()
    wait_for(lambda: page.script("return document.querySelector('.rows img').naturalWidth") == 400)


def test_it_asks_before_replacing_a_font_in_another_letter_case(page, sign):
    sign.call("PUT", "fonts/dejavusans-BOLD", (DATA / "store" / "block.bdf").read_bytes())
    page.open(sign, "library")
    page.sees("dejavusans-BOLD")
    page.control("Add fonts").send_keys(FONT)
    page.sees("There is already a “dejavusans-BOLD”", "dialog")


def test_a_variable_is_set_and_followed(page, sign):
    page.open(sign, "library")
    page.type("Name", "price")
    page.type("Value", "£3.50", Keys.ENTER)
    page.sees("£3.50", ".title")
    assert sign.call("GET", "variables/price").body.decode() == "£3.50"
    sign.call("PUT", "variables/price", "£4")
    page.sees("£4", ".title")


def test_brightness_power_and_night_dimming(page, sign):
    page.open(sign, "display")
    page.control("Brightness").send_keys(Keys.PAGE_DOWN * 3)
    wait_for(lambda: sign.get("display")["brightness"] == 70, "a dimmer sign")
    page.click("Power")
    page.sees("switched off")
    page.click("Switch on")
    wait_for(lambda: page.control("Power").is_selected(), "the switch to follow")

    page.click("Add a rule")
    page.control("Dim to").send_keys(Keys.PAGE_UP)
    page.click("Save")
    wait_for(lambda: not page.find("Save"), "the rule to be saved")
    assert sign.get("display")["schedule"] == [{"times": ["22:00-07:00"], "brightness": 30}]
    page.click("Remove rule")
    page.click("Save")
    wait_for(lambda: not sign.get("display").get("schedule"), "no rules")


def test_health_shows_outputs_sources_and_settings(page, start_sign):
    port = free_port(socket.SOCK_DGRAM)
    sign = start_sign(ONE_PANEL +
                      f'stream = {{ listen = "127.0.0.1"; ddp = {{ port = {port}; }}; }};')
    page.open(sign, "health", DESKTOP)
    page.sees(f"{round(sign.status()['outputs'][0]['expected_hz'])} Hz")
    page.sees(str(port))
    page.sees("6144")

    def hinted():
        beyond_the_sign = struct.pack("!BBBBIH", 0x41, 0, 0x0B, 1, 900000, 3) + b"abc"
        sender.sendto(beyond_the_sign, ("127.0.0.1", port))
        return any(hint in page.text() for hint in sign.status()["stream"]["hints"])

    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        wait_for(hinted, "the sender's hint")
    page.sees("DDP, 127.0.0.1")


def test_senders_of_one_name_have_a_row_each_and_no_more(page, start_sign):
    port = free_port(socket.SOCK_DGRAM)
    sign = start_sign(ONE_PANEL + f"stream = {{ e131 = {{ port = {port}; }}; }};")
    page.open(sign, "health", DESKTOP)

    def rows_with(priority):
        # A program that restarts keeps its name and address, but takes a new id.
        packet = e131(1, b"abc", next(sequence) % 256, priority=priority)
        send(udp, [packet, packet.replace(b"a sender's id", b"its second id")], port)
        rows = page.text(".report")
        return len(re.findall(rf"Priority\s+{priority}", rows, re.I)) == 2 and rows.count("desk (")

    sequence = itertools.count()
    with udp_socket() as udp:
        for priority in 101, 102:
            assert wait_for(lambda: rows_with(priority), "both senders") == 2


def test_it_says_when_the_sign_is_unreachable_and_recovers(page, start_sign):
    sign = start_sign(listen=f"127.0.0.1:{free_port()}")
    page.open(sign)
    page.type("Message", "Draft")
    page.sees("Live")
    assert sign.stop() == 0
    page.sees("Cannot reach the sign")

    sign.start()
    sign.post(text="Back")
    page.sees_no("Cannot reach the sign")
    page.sees("Back", ".title")
    page.script("scrollTo(0, 0)")
    wait_for(lambda: page.lit(".live", SIZE) == bright(sign.panels()), "the live view")
    assert page.control("Message").get_property("value") == "Draft"


def test_signing_in_and_out(page, start_sign):
    sign = start_sign(ONE_PANEL + "http = { require_token = true; };")
    sign.token = (sign.state_dir / "token").read_text().strip()
    till, window = (sign.call("POST", "tokens", {"name": role, "role": role}).json["token"]
                    for role in ("post", "view"))
    page.open(sign)
    page.type("Token", "wrong", Keys.ENTER)
    wait_for(lambda: page.text(".problem"), "a refusal")
    page.type("Token", f" {till} ", Keys.ENTER)
    page.type("Message", "Hello")
    assert page.script("return [document.cookie, localStorage.length]") == ["", 0]

    sign.call("DELETE", "tokens/post")
    page.type("Token", sign.token, Keys.ENTER)
    page.click("Put on sign")
    wait_for_texts(sign, "Hello")

    page.click("Sign out")
    page.type("Token", window, Keys.ENTER)
    page.sees("Hello")
    assert not page.find("Message") and not page.find("Delete")


def test_a_test_pattern_is_shown_and_released(page, sign):
    page.open(sign, "setup")
    page.click("Red")
    wait_for(lambda: see_color(sign.panels()) == "r", "red panels")
    page.click("Release")
    wait_for(lambda: sign.status()["source"] == "idle", "the pattern to end")


def tap_led(page, led, size):
    drawing = page.driver.find_element("css selector", ".led-picker svg")
    page.script("arguments[0].scrollIntoView({ block: 'center' })", drawing)
    box = drawing.rect
    x, y = (((at + 0.5) / count - 0.5) * box[side]
            for at, count, side in zip(led, size, ("width", "height")))
    ActionChains(page.driver, 0).move_to_element_with_offset(drawing, x, y).click().perform()
    page.sees(f"Column {led[0] + 1}, row {led[1] + 1}")

    # The keys reach LEDs that a tap would be drawn away from.
    away, back = (Keys.LEFT, Keys.RIGHT) if led[0] else (Keys.RIGHT, Keys.LEFT)
    ActionChains(page.driver).send_keys(away).perform()
    page.sees(f"Column {led[0] or 2}, row {led[1] + 1}")
    ActionChains(page.driver).send_keys(back).perform()


def questions(page):
    """Yields each question's title once the sign shows it, until the wizard asks no more."""
    def screen(number):
        text = page.text(".wizard:not([inert]) :is(.wizard-bar .hint, h2)")
        bar, _, title = text.partition("\n")
        asking = bar.startswith("Question")
        return (bar == f"Question {number}" if asking else not title.startswith("How")) and title

    for number in range(1, 13):
        title = wait_for(lambda: screen(number), f"question {number}")
        if not title.endswith("?"):
            return
        yield title


def point_at_arrow(page, sign, columns, rows):
    place = see_arrow(sign.panels(), columns, rows)
    page.click(f"Column {place['column'] + 1}, row {place['row'] + 1}")
    page.click(["Up", "Right", "Down", "Left"][place["rotate"] // 90])


def test_the_wizard_finds_an_unknown_panel_and_then_the_layout(page, start_sign):
    wired = ('panel = { width = 32; height = 16; }; scan = 4; multiplex = "checkered"; '
             'color_order = "grb"; layout = { columns = 2; rows = 2; start = "bottom-left"; };')
    sign = start_sign(wall_config("", wired))
    page.open(sign, "setup")
    page.click("Identify a panel")
    page.type("LEDs across", "32")
    page.type("LEDs down", "16", Keys.ENTER)
    for title in questions(page):
        cabled_panel = sign.panels().crop((0, 16, 32, 32))
        if "colour" in title:
            page.click({"r": "Red", "g": "Green", "b": "Blue"}[see_color(cabled_panel)])
        elif led := see_led(cabled_panel):
            tap_led(page, led, (32, 16))
            page.click("That one")
        else:
            page.click("None on this panel")
    page.sees("upside-down")

    page.click("Next: the layout")
    page.type("Panels across", "2")
    page.type("Panels down", "2", Keys.ENTER)
    for _ in questions(page):
        point_at_arrow(page, sign, 2, 2)
    text = page.control("Configuration").get_property("value")
    page.click("Keep it on for now")
    page.sees("trial settings")
    assert shows_right_picture(sign)

    page.click("End trial")
    page.sees_no("trial settings")
    assert not shows_right_picture(sign)
    assert sign.reload(wall_config(text, wired))
    assert shows_right_picture(sign)


def test_the_wizard_reports_a_contradiction_and_can_be_left(page, start_sign):
    sign = start_sign(wall_config("layout = { columns = 3; };"))
    sign.hold(sample_picture(192, 32))
    page.open(sign, "setup", DESKTOP)
    page.click("Identify a panel")
    page.click("Cancel")
    page.click("Work out the layout")
    assert page.text(".toast") == ""
    page.click("Start")
    for _, name in zip(questions(page), ["Column 3, row 1", "Column 3, row 1, has panel 1"]):
        page.click(name)
        page.click("Up")
    page.sees("cannot both be in column 3")
    page.click("Back")
    page.sees("Question 2")

    page.click("Cancel")
    page.sees("Wiring wizard")
    assert not sign.get("outputs/main")["on_trial"]
    assert sign.frame().tobytes() == sample_picture(192, 32).tobytes()

    page.click("Work out the layout")
    page.click("Start")
    page.sees("Question 1")
    page.driver.get("about:blank")
    wait_for(lambda: not sign.get("outputs/main")["on_trial"], "the trial to end with the page")


def test_the_wizard_passes_on_a_refusal_and_tries_another_chip(page, start_sign):
    sign = start_sign(wall_config('wiring = "adafruit-hat";', 'chip = "fm6126a";'))
    page.open(sign, "setup")
    page.click("Work out the layout")
    page.type("Panels down", "2")
    page.type("Ribbon cables that leave the controller", "2", Keys.ENTER)
    page.sees("adafruit-hat", ".wizard .notice")
    page.click("Back")
    page.sees("How many panels")
    page.click("Cancel")

    page.click("Identify a panel")
    page.click("Start")
    page.sees("Question 1")
    assert see_color(sign.panels()) is None
    page.click("Nothing is lit, or another colour")
    page.click("Start again")
    page.click("If it stays dark, or lights the wrong rows")
    page.choose("Driver chip", "fm6126a")
    page.click("Start")
    page.sees("Question 1")
    assert see_color(sign.panels()) == "r"
