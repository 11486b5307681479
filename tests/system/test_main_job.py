# SPDX-License-Identifier: MIT
"""The README's first screen, typed into a clean clone."""
import re

import pytest

from harness import BUILD_PATIENCE, SOURCE, Sign, run, wait_for

FAMILIES = ["hub75", "10lol", "dmd"]


def shows(sign, output, color):
    return color in {found for _, found in sign.panels(output).getcolors(1 << 16)}


@pytest.mark.full
def test_tools_run_shows_messages_on_all_three_families(tmp_path, new_namespace):
    def type_in(start):
        line = re.search(rf"^{start}.*", (clone / "README.md").read_text(), re.M)[0]
        return run(*sign.prefix, "bash", "-c", line, cwd=clone, check=True).stdout

    if not (SOURCE / ".git").exists():
        pytest.skip("it needs a git checkout")
    clone = tmp_path / "ledsign"
    run("git", "clone", "-q", SOURCE, clone, check=True)
    sign = Sign(tmp_path, None, namespace=new_namespace(), env={"CFLAGS": "-O0"})
    sign.command = [*sign.prefix, clone / "tools" / "run"]
    sign.start(timeout=BUILD_PATIENCE)
    try:
        assert sign.url == "http://127.0.0.1:8080"
        assert b"<title>" in sign.call("GET", "/").body
        wait_for(lambda: all(sign.panels(name).getbbox() for name in FAMILIES))

        for start, color in ("build/signctl scroll", (255, 255, 255)), ("curl", (0, 255, 0)):
            sign.call("DELETE", "messages")
            type_in(start)
            wait_for(lambda: shows(sign, "hub75", color) and shows(sign, "10lol", color))
            wait_for(lambda: sign.panels("dmd").getbbox())
            assert sign.status()["showing"][0]["id"] == sign.get("messages")["messages"][0]["id"]
        assert [output["faults"] for output in sign.status()["outputs"]] == [0, 0, 0]
    finally:
        assert sign.stop() == 0
    assert run("git", "-C", clone, "status", "--porcelain").stdout == ""
