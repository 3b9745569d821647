"""How long a large report takes to write, to open and to respond. Needs Chromium on the PATH."""

import argparse
import shlex
import shutil
import tempfile
from dataclasses import replace
from datetime import timedelta
from functools import partial
from itertools import count, islice
from pathlib import Path

from common import ETCS, best_seconds, children_time, run
from playwright.sync_api import sync_playwright

import etcs_codec as etcs
from etcs_codec.session import replay


def journeys():
    """One train that runs the VDE 8 every hour. No two radio messages have the same stamp."""
    records = [each for each in replay("vde8").records() if each.message.kind != "handover"]
    originals = [dict(vars(each.message)) for each in records]
    for hour in count():
        for record, values in zip(records, originals, strict=True):
            for stamp in values.keys() & {"T_TRAIN", "T_TRAIN_REF"}:
                setattr(record.message, stamp, values[stamp] + 360_000 * hour)
            later = record.time + timedelta(hours=hour)
            yield replace(record, raw=bytes(record.message), time=later)


def in_browser(page, address):
    def open_page():
        page.goto("about:blank")
        page.goto(address)
        page.locator("#status").wait_for(state="hidden")

    def drawn(action):
        action()
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    actions = {
        "open": open_page,
        "choose the last record": lambda: page.press("#table", "End"),
        "unfold the sequence": lambda: page.uncheck("#fold"),
        "zoom": lambda: page.press("#plot", "+"),
        "search": lambda: page.fill("#search", "78/41 supervision"),
    }
    jobs = [lambda action=action: drawn(action) for action in actions.values()]
    return zip(actions, best_seconds(*jobs, rounds=3), strict=True)


def main(records, earlier, rounds):
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        trace, report = Path(folder, "run.hex"), Path(folder, "run.html")
        etcs.save(islice(journeys(), records), trace)
        arguments = ["report", trace, "--system-version", "1.1", "-o", report]
        commands = [*[shlex.split(earlier)] * bool(earlier), [ETCS]]
        jobs = [partial(run, [*command, *arguments]) for command in commands]
        *before, seconds = best_seconds(*jobs, rounds=rounds, clock=children_time)
        size = report.stat().st_size / 1e6
        print(f"{records:,} records: written in {seconds:.1f} s, {size:.1f} MB")
        if earlier:
            print(f"{before[0] / seconds:.1f} times as fast as the earlier ({before[0]:.1f} s)")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, seconds in in_browser(browser.new_page(), report.as_uri()):
            print(f"{name:24}{seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--earlier", default="", help="the `etcs` of another version, to compare")
    parser.add_argument("--rounds", type=int, default=3, help="of which the best counts")
    options = parser.parse_args()
    main(options.records, options.earlier, options.rounds)
