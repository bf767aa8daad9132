"""Narrow windows, the keyboard, and what a screen reader is told."""

import pytest

from ionotrend.dashboard.pages.catalogue import PAGES

OFF_THE_SIDE = """(parts) => parts.map((part) => [part.getBoundingClientRect(), part.textContent.slice(0, 40)])
    .filter(([box]) => box.width && (box.left < 0 || box.right > innerWidth + 1)).map(([, text]) => text)"""


def test_every_page_fits_a_narrow_window_and_has_no_serious_fault(open_tab, network_server):
    tab = open_tab(network_server, "?years=1975-1990", size=(800, 1180))
    for number, name in enumerate(PAGES):
        if number == len(PAGES) // 2:
            tab.click("Light or dark")
        tab.open(name.capitalize())
        assert not tab.page.locator(":is(header, main) :is(button, select, .card)").evaluate_all(OFF_THE_SIDE), name
        assert not tab.serious_faults(), name


def tab_to(tab, target):
    for _ in range(30):
        tab.page.keyboard.press("Tab")
        if target.evaluate("(element) => element.matches(':focus')"):
            return
    pytest.fail("The Tab key never reaches it.")


def test_the_keyboard_alone_opens_a_page_explains_it_and_adds_a_slide(tab):
    tab_to(tab, tab.page.get_by_role("button", name="Variogram", exact=True))
    tab.page.locator("#help").get_by_text("How alike nearby stations are").wait_for()
    tab.page.keyboard.press("Enter")
    tab.sees("The automatic model")
    tab.settle()
    tab_to(tab, tab.page.get_by_role("button", name="Skip the sidebar"))
    tab.page.keyboard.press("Enter")
    tab_to(tab, tab.page.locator(".fitter").get_by_label("Add as a slide"))
    tab.page.keyboard.press("Enter")
    tab.page.get_by_text("It is slide 10").wait_for()
