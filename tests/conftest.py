import json

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from support import feeder
from support.servers import Mosquitto, Service, program

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def site_file(tmp_path):
    path = tmp_path / "site.yaml"
    path.write_text(json.dumps(feeder.site_fields()))
    return path


@pytest.fixture
def mosquitto(tmp_path):
    broker = Mosquitto(tmp_path)
    yield broker
    broker.stop()


@pytest.fixture
def start(tmp_path):
    """Starts services, and checks at the end that each stops cleanly."""
    started = []

    def start_one(*arguments, **options):
        started.append(Service(tmp_path, *arguments, **options))
        return started[-1]

    yield start_one
    for service in started:
        service.stop()


@pytest.fixture
def serve(start, site_file):
    return lambda *more, **options: start("serve", "--site", site_file, "--data", "data", *more, **options)


@pytest.fixture
def page():
    """A page in Chromium that must finish with no script error and no request to another host."""
    chromium = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        opened = browser.new_page()
        wrong = []
        opened.on("pageerror", lambda error: wrong.append(error))
        opened.on("request", lambda r: r.url.startswith(("http://127.0.0.1:", "file:")) or wrong.append(r.url))
        yield opened
        browser.close()
    assert not wrong
