"""Each lab's sliders and handles, timed as in `browser`."""

from tests.benchmarks import browser


def run():
    browser.run(every=True)
