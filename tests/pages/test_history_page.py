"""The History page's tabs, without a browser."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

from pages.ui.uploads.upload import File

ROUTER = str(Path(__file__).parents[2] / "pages" / "_router.py")
READINGS = "Van,km\n" + "".join(f"<b>{van}</b>,{1000 * step + van}\n" for van in range(3) for step in range(1, 12))


def shown(app, tab):
    app.session_state["history:tab"] = tab
    app.run()
    assert not app.exception, app.exception[0].stack_trace
    return " ".join(element.proto.body for element in app.get("html"))


def test_every_tab_answers_for_the_example_and_for_readings_without_costs():
    app = AppTest.from_file(ROUTER, default_timeout=120).run()
    app.switch_page("history.py")
    assert "clearly get more frequent" in shown(app, "Units") and len(app.dataframe[0].value) == 77
    for tab, words in (("Backtest", "What came"), ("By year", "by unit and year"), ("Groups", "Truck")):
        assert words in shown(app, tab)
    state = app.session_state["pages"]["history"]
    state.choose_mode("Upload")
    state.upload.open(File("vans.csv", READINGS.encode()))
    assert "33 repairs of 3 units" in shown(app, "Units")
    for tab, words in (("By age", "Repairs by unit"), ("Timeline", "was watched"), ("Method", "length of a year")):
        assert words in shown(app, tab)


def test_a_file_with_descriptions_and_returns_leads_with_its_breakdown():
    jobs = ("bucket cyl leaks", "bucket tooth <i>lost</i>", "boom crack")
    rows = (
        f"M{day % 4},2024-{day // 28 + 1:02}-{day % 28 + 1:02},{day % 9 + 1},{jobs[day % 3]} no {day},{100 + day}\n"
        for day in range(150)
    )
    app = AppTest.from_file(ROUTER, default_timeout=120).run()
    app.switch_page("history.py").run()
    state = app.session_state["pages"]["history"]
    state.choose_mode("Upload")
    state.upload.open(File("orders.csv", "".join(("Machine,Date,Downtime (hours),Description,Cost\n", *rows)).encode()))
    state.settings.asked["breakdown"] = "A column of another file"
    page = shown(app, "Downtime")
    assert "mention “bucket”" in page and "Availability" in page and "each of its words" in page
    assert len(app.dataframe[0].value) == 4
    for tab, words in (("Jobs", "dearest"), ("Ageing", "first record"), ("Save", "workbook")):
        assert words in shown(app, tab)
    next(box for box in app.selectbox if box.label == "Keep only").select("bucket")
    assert "100 repairs of 4 units" in shown(app, "Units")
