import re

import numpy as np

from core.cli import main

_A4_HEIGHT = (297 - 24) / 25.4 * 96  # pixels, inside the margins


def test_a_report_on_thousands_of_zeros_is_a_memo_and_a_few_pages(browser, tmp_path):
    costs = np.random.default_rng(0).lognormal(6, 1.7, 4000) * (np.arange(4000) % 3 > 0)
    (tmp_path / "jobs.csv").write_text("cost\n" + "\n".join(map(str, costs.round(2))))
    shop = "--mean-life 3 --repair-time 1 --abandon-time 0.2 --lead-time 2 --order-cost 20000 --downtime-cost 500"
    report = tmp_path / "report.html"
    assert main(["cost-limit", str(tmp_path / "jobs.csv"), "--drop-zeros", *shop.split(), f"--report={report}"]) == 0
    page = browser.new_page()
    page.goto(report.as_uri())
    memo = page.locator(".memo")
    assert memo.bounding_box()["height"] < _A4_HEIGHT and memo.locator(".js-plotly-plot").count() == 2
    assert "What would change it" in memo.inner_text()
    assert 2 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) <= 6
    with page.expect_download() as waiting:
        page.get_by_role("link", name="skipped rows").click()
    assert waiting.value.path().read_text().count(",zero,") == 1334
    page.close()
