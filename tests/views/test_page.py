import html
import io
import re
import shutil

import numpy as np
import pytest
import trimesh
from PIL import Image
from playwright.sync_api import sync_playwright
from pytest import approx

import gear3d
from tests import oracle

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PATIENCE = 600_000  # ms. It only ends a hang: however slow the machine, each wait is for an event
NAME = '</title></script><img src=x onerror=alert(1)> $x$ & "ü"'


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        # Only the canvas needs the emulated GPU, which is slow to put the rest of the page together.
        arguments = ["--no-sandbox", "--enable-unsafe-swiftshader", "--disable-gpu-compositing", *QUIET]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=arguments, timeout=PATIENCE)


def opened(browser, path):
    page, faults = browser.new_page(viewport={"width": 700, "height": 600}), []
    page.set_default_timeout(PATIENCE)
    page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: faults.append(request.url) if request.url != path.as_uri() else None)
    page.goto(path.as_uri())
    return page, faults


def drawn(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return np.array(Image.open(io.BytesIO(page.locator("canvas").screenshot())).convert("RGB"), dtype=int)


def differ(first, second):
    return np.mean(np.abs(first - second).max(axis=-1) > 20)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design", ["litvin-9x33", "hypoid-13x42", "helical-17x40", "varying-30", "face-24x60", "measured-9x33"]
)
def test_the_page_turns_offline_without_errors(browser, tmp_path, design):
    page, faults = opened(browser, gear3d.load(design).build().view(tmp_path))
    page.wait_for_function("document.querySelector('#angle').value > 1")
    page.click("#pause")
    still = drawn(page)
    assert differ(still, drawn(page)) == 0
    page.locator("#angle").fill("0")  # it may have paused anywhere, even where it is to be turned to
    still = drawn(page)
    assert np.mean(still[..., 0] > still[..., 2] + 40) > 0.01  # the brass pinion is there
    pose = oracle.report_in(tmp_path)["poses"]
    turns = [np.linalg.inv(pose[0][name]) @ pose[12][name] for name in ("pinion", "gear")]
    pinion, gear = (np.arctan2(turn[1, 0], turn[0, 0]) for turn in turns)
    page.locator("#angle").fill(f"{round(np.degrees(pinion), 2):g}")
    assert differ(still, turned := drawn(page)) > 0.003
    assert float(page.get_attribute("canvas", "data-gear-angle")) == approx(gear, abs=1e-3)
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(380, 330)
    page.mouse.up()
    assert differ(turned, orbited := drawn(page)) > 0.02
    page.evaluate("addEventListener('wheel', () => { window.wheeled = true; })")
    page.mouse.wheel(0, -300)
    page.wait_for_function("window.wheeled")  # unlike a click, the wheel is not waited for
    assert differ(orbited, drawn(page)) > 0.02
    assert page.locator("figure svg").count() == (14 if design in ("measured-9x33", "varying-30") else 12)
    assert (int(page.get_attribute("canvas", "data-dots") or 0) > 4000) == (design == "measured-9x33")
    assert faults == []
    page.close()


@pytest.mark.slow
def test_text_from_the_design_stays_text(browser, tmp_path):
    page, faults = opened(browser, gear3d.load("helical-17x40", {"name": NAME}).build().view(tmp_path))
    assert page.title() == page.inner_text("h1") == NAME
    assert (page.locator("img").count(), faults) == (0, [])
    page.close()


def test_view_writes_the_page_and_the_contact_figures(command, tmp_path):
    assert command("view", "cosine-10x15", "-o", "out").returncode == 0
    assert "lose contact" in (tmp_path / "out/report.html").read_text("utf-8")
    assert oracle.report_in(tmp_path / "out")["contact"]["contact_ratio"] < 1


@pytest.mark.slow
def test_a_pair_shows_itself_in_a_notebook(browser, tmp_path):
    shown = gear3d.load("straight-20x40").build()._repr_html_()
    assert "<canvas" in html.unescape(shown)
    (tmp_path / "cell.html").write_text(f'<meta charset="utf-8"><link rel="icon" href="data:,">{shown}', "utf-8")
    page, faults = opened(browser, tmp_path / "cell.html")
    page.frame_locator("iframe").locator("canvas[data-gear-angle]").wait_for()
    assert faults == []
    page.close()


def test_png_and_glb(exported):
    folder = exported("straight-20x40", {}, "png,glb,stl")
    picture = np.array(Image.open(folder / "pair.png"), dtype=int)
    assert min(np.mean(sign * (picture[..., 0] - picture[..., 2]) > 25) for sign in (1, -1)) > 0.05
    parts = trimesh.load(folder / "pair.glb").dump()
    assert sorted(part.volume * 1e9 for part in parts) == approx(
        [trimesh.load(folder / f"{name}.stl").volume for name in ("pinion", "gear")], rel=1e-4
    )


@pytest.mark.slow
def test_the_page_shows_the_pressure_on_the_turning_teeth(browser, tmp_path):
    page, faults = opened(browser, gear3d.load("spiral-14x39", {"load.torque": 300}).build().view(tmp_path))
    page.wait_for_function("document.querySelector('#angle').value > 1")
    page.click("#zoom")
    page.locator("#angle").fill("0")
    both = drawn(page)
    assert np.mean((both[..., 0] > 180) & (both[..., 1] < 70)) > 0.005  # red, where the flanks bear most
    page.locator("#angle").fill(f"{360 / 14 * 1.5:.2f}")
    drawn(page)
    assert page.get_attribute("canvas", "data-step") == "12"
    page.click("#only")
    assert differ(both, drawn(page)) > 0.1
    for words in ("Transmission error against torque", "ISO 10300:2023 method B1", "forces on the shafts", "KHbeta"):
        assert words in page.content()
    assert not faults
    page.close()


@pytest.mark.slow
def test_the_plots_show_the_reports_values_under_the_pointer(browser, tmp_path):
    page, faults = opened(browser, gear3d.load("spiral-14x39").build().view(tmp_path))
    page.click("#pause")
    contact, charts, label = (
        oracle.report_in(tmp_path)["contact"],
        page.locator("[data-readout]"),
        page.locator("#readout"),
    )

    def shown(chart, across, down):
        box = chart.bounding_box()
        chart.hover(position={"x": across * box["width"], "y": down * box["height"]})
        return [float(number) for number in re.findall(r"-?\d+\.\d+", label.inner_text())]

    backlash, angle = shown(charts.nth(1), 0.5, 0.9)
    assert angle == approx(360 / 14 / 2, abs=0.6)
    assert backlash == approx(np.interp(angle, contact["pinion_angle"], contact["backlash_curve"]), abs=1e-4)
    flank = {name: np.array(grid, float).ravel() for name, grid in contact["drive"]["flank"].items()}
    ease_off, along, height = shown(charts.nth(4), 0.2, 0.4)
    nearest = np.argmin(np.hypot(flank["along"] - along, flank["height"] - height))
    assert (along, ease_off) == approx((0.2 * 25.4, 1000 * flank["ease_off"][nearest]), abs=1)
    assert ease_off == approx(1000 * flank["ease_off"][nearest], abs=0.01)
    clearance, along = shown(charts.last, 0.98, 0.99)
    assert (clearance, along) == approx((contact["along_face"]["gear"]["root_clearance"][-1], 25.4), abs=1e-3)
    page.locator("h1").hover()
    assert (label.is_visible(), faults) == (False, [])
    page.close()


@pytest.mark.slow
@pytest.mark.parametrize("rack_teeth", [None, 9])
def test_a_single_gear_turns_on_its_page_and_drives_its_rack(browser, tmp_path, rack_teeth):
    page, faults = opened(browser, gear3d.Cylindrical(teeth=19, module=2, rack_teeth=rack_teeth).build().view(tmp_path))
    page.wait_for_function("document.querySelector('#angle').value > 1")
    page.locator("#angle").fill("0")
    still = drawn(page)
    page.locator("#angle").fill("9")
    assert differ(still, drawn(page)) > 0.003
    is_steel = (still[..., 2] > still[..., 0] + 25) & (still[..., 0] < 180)
    assert (is_steel.mean() > 0.01) == bool(rack_teeth)
    assert (float(page.get_attribute("#angle", "min")) < 0) == bool(rack_teeth)
    assert faults == []
    page.close()
