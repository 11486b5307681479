# SPDX-License-Identifier: MIT
import pytest

from harness import ONE_PANEL, Namespace, Sign


def pytest_configure(config):
    config.addinivalue_line("markers", "full: needs root, an emulator or a cross compiler")


@pytest.fixture
def new_namespace():
    """Makes private networks, which are deleted after the test."""
    made = []

    def make():
        made.append(Namespace())
        return made[-1]

    yield make
    for namespace in made:
        namespace.close()


@pytest.fixture
def start_sign(tmp_path, new_namespace):
    """Starts daemons; see Sign. Those that the test leaves running must then exit cleanly."""
    signs = []

    def start(config=ONE_PANEL, **options):
        signs.append(Sign(tmp_path / f"sign{len(signs)}", config, **options))
        return signs[-1].start()

    yield start
    ends = [(sign.stop(), sign.log) for sign in signs
            if sign.process and sign.process.returncode is None]
    for status, log in ends:
        print(log)
        assert status == 0, log


@pytest.fixture
def sign(start_sign):
    """A simulated 64 x 32 HUB75 panel, as output "main"."""
    return start_sign()
