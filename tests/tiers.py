"""`make test` runs the quick tier, and `make test-all` then the slow one. Plain `pytest` runs both."""


def pytest_addoption(parser):
    parser.addoption("--tier", choices=["quick", "slow"], help="Run only these tests.")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: only its first case is in the quick tier; none, if it has no cases")


def pytest_collection_modifyitems(config, items):
    if not (tier := config.getoption("tier")):
        return
    tiers, seen = {"quick": [], "slow": []}, set()
    for item in items:
        function, has_cases, _ = item.nodeid.partition("[")
        is_quick = not item.get_closest_marker("slow") or (has_cases and function not in seen)
        tiers["quick" if is_quick else "slow"].append(item)
        seen.add(function)
    items[:] = tiers.pop(tier)
    config.hook.pytest_deselected(items=tiers.popitem()[1])
