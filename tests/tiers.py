"""Which tests run when.

`make test` runs the quick tier. `make test-all` and plain `pytest` run the slow one too. CI has half an hour, so it
runs every test, but only every other case of those that are marked `halved`.
"""

from collections import Counter


def pytest_addoption(parser):
    parser.addoption("--tier", choices=["quick", "slow", "ci", "all"], default="all", help="Run only these tests.")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow(first_is_quick=True): at most its first case is in the quick tier")
    config.addinivalue_line("markers", "halved: it tries one thing on many designs, and CI takes every other one")


def _is_in(tier, item, case):
    """`case` counts a function's cases from 0."""
    if tier == "ci":
        return case % 2 == 0 or not item.get_closest_marker("halved")
    slow = item.get_closest_marker("slow")
    is_first_case = "[" in item.nodeid and case == 0
    is_quick = not slow or (is_first_case and slow.kwargs.get("first_is_quick", True))
    return tier == "all" or is_quick == (tier == "quick")


def pytest_collection_modifyitems(config, items):
    selected = []
    deselected = []
    cases = Counter()
    for item in items:
        function = item.nodeid.partition("[")[0]
        (selected if _is_in(config.getoption("tier"), item, cases[function]) else deselected).append(item)
        cases[function] += 1
    items[:] = selected
    config.hook.pytest_deselected(items=deselected)
