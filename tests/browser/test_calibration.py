"""What the report shows of a calibration."""

import json
from pathlib import Path

import pytest
from conftest import Open, example, run
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def results(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = example("miscoded", tmp_path_factory.mktemp("calibration"))
    return run(folder, "stages.cross_validate.folds=2", "stages.trade_off={strengths: [1, 100], folds: 2}")


def test_the_figures_are_those_of_the_summary(results: Path, open_report: Open) -> None:
    summary, page = json.loads((results / "summary.json").read_text()), open_report(results)
    blame, corrections = summary["calibration"]["blame"], summary["calibration"]["corrections"]
    for part, text in [
        ("#blame", f"The matrix {blame['matrix']:.0%}"),
        ("#blame", f"The roads {blame['roads']:.0%}"),
        ("#blame", f"{corrections['uncorrected_validation']['rmse_percent']:.1f}%"),
        ("#error-sizes", "The time of a road of average length"),
        ("#cross-validation", f"{summary['cross_validation']['baseline_rmse']:.1f}%"),
        ("#trade-off tr.total", f"{summary['change']['moved_share']:.1%}"),
        ("#fit-by-link-type", "motorway"),
    ]:
        expect(page.locator(part)).to_contain_text(text)
    expect(page.locator("#roads-to-check tbody tr")).to_have_count(len(corrections["roads_to_check"]))


def test_a_road_to_check_and_its_counts_can_be_found_on_the_map(results: Path, open_report: Open) -> None:
    road = json.loads((results / "summary.json").read_text())["calibration"]["corrections"]["roads_to_check"][
        0
    ]
    page = open_report(results)
    row = page.locator("#roads-to-check tbody tr").first
    for name in [road["links"][0]["link_id"], road["counts"][0]["id"]]:
        row.get_by_role("button", name=name, exact=True).click()
        expect(page.locator("#map-details")).to_contain_text(name)
        expect(page.locator("#map-details")).to_be_in_viewport()


def test_a_right_network_has_no_roads_to_check(tmp_path: Path, open_report: Open) -> None:
    page = open_report(run(example("city", tmp_path), "objective=learned", "stages.calibrate_network={}"))
    expect(page.locator("#blame")).to_contain_text("left as they are")
    expect(page.locator("#roads-to-check")).to_have_count(0)


def test_a_stop_before_any_learning_shows_no_errors_as_learned(tmp_path: Path, open_report: Open) -> None:
    pipeline = example("miscoded", tmp_path)
    page = open_report(run(pipeline, "stages.lifted_newton.max_iterations=0", exit_code=3))
    expect(page.locator("body")).to_contain_text("learned before the stop")
    expect(page.locator("#error-sizes")).to_have_count(0)


def test_an_estimation_has_no_such_section(city: Path, open_report: Open) -> None:
    expect(open_report(city).locator("#calibration")).to_have_count(0)


@pytest.mark.parametrize("width", [360, 820, 1366])
def test_the_page_never_scrolls_sideways(results: Path, open_report: Open, width: int) -> None:
    assert open_report(results, width=width).evaluate("document.documentElement.scrollWidth") <= width
