"""A function that never returns is stopped, and nothing of it runs on."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from twostage_lab.workbook import check
from twostage_lab.workbook.exercises import time_limit


def halves_for_ever(psi, x_k, x_hat):
    x = x_hat
    while True:
        if psi(y := (x_k + x) / 2) < psi(x):
            x = y


def spins(*_):
    while True:
        pass


def prints(*_):
    while True:
        print("once more")


def catches_everything(*_):
    while True:
        try:  # noqa: SIM105
            time.sleep(0.01)
        except:  # noqa: E722
            pass


def catches_it_twice(*_):
    while True:
        with suppress(BaseException):
            catches_everything()


@pytest.fixture(autouse=True)
def short_limit(monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 0.1)


@pytest.mark.parametrize(
    "function", [halves_for_ever, spins, prints, catches_everything, catches_it_twice]
)
def test_it_is_stopped(function, capsys):
    before = set(threading.enumerate())
    check("9.4", function)
    said = capsys.readouterr().out
    assert "did not return within 0.1 seconds, and was stopped" in said and len(said) < 6000
    assert set(threading.enumerate()) <= before


def test_it_needs_no_signal_and_so_no_main_thread():
    with ThreadPoolExecutor() as pool, pytest.raises(time_limit.TooSlow):
        pool.submit(time_limit.limited, spins, ()).result()


def test_a_function_that_waits_is_given_up():
    release = threading.Event()
    with pytest.raises(time_limit.TooSlow):
        time_limit.limited(release.wait, ())
    release.set()


def test_what_a_function_prints_is_shown(capsys, monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 60)
    assert time_limit.limited(lambda word: print(word) or 3, ["trial"]) == 3
    assert capsys.readouterr().out == "trial\n"
