"""The Data tab: a summary and a histogram of the values that were read, and the rows that were skipped."""

import streamlit as st

from core.charts.data import histogram
from core.charts.style import Chart
from core.data.dataset import Dataset
from core.data.history import HistorySample
from core.export.summaries import event_rows, sample_figures
from core.export.tables import skipped_table
from core.units import count_of

from ..browser.work import computed
from ..display import text
from ..display.downloads import table_downloads
from ..display.pictures import show_figure
from ..uploads.upload import Upload

_OF_A_HISTORY = {
    "ages": "Ages at each repair, and at the end of each unit's records",
    "gaps": "Times between repairs",
    "downtimes": "Downtimes",
}


def data_tab(upload: Upload | None, data: Dataset | None, key: str, notes: tuple[str, ...] = ()) -> None:
    if data and not notes:
        notes = data.notes
    text.show(text.bullets(notes))
    if data is None:
        st.info("A stated distribution has no data. Choose Upload in the sidebar to use your own records.")
        return
    meaning = _OF_A_HISTORY.get(data.sample.view) if isinstance(data.sample, HistorySample) else None
    title = meaning or data.column
    origin = f"{meaning}, from {data.name}." if meaning else f"From {data.name}, column {data.column}."

    def summarise(_: object) -> tuple[list[tuple[str, str]], Chart]:
        return sample_figures(data.sample), histogram(data.sample.values, title, count=data.sample.count)

    summary = computed("Summarise the data", data, summarise)
    if summary:
        text.show(text.aside(origin), text.figures(summary[0]))
    reading = upload.good.reading if upload else None
    table = upload.good.table if upload else None
    if upload and reading and reading.zeros and upload.latest is upload.good:
        dropped = upload.good.selection.drop_zeros
        label = f"{'Keep' if dropped else 'Drop'} the {count_of(reading.zeros, 'zero')}"
        st.button(label, key=f"{key}:zeros", on_click=upload.change, kwargs={"drop_zeros": not dropped})
    if summary:
        show_figure(summary[1], f"{key}:histogram", "Histogram")
    if reading and reading.event_meanings:
        st.markdown("**How the event column was read**")
        text.show_rows(event_rows(reading))
    if data.skipped:
        listed = f", the first {len(data.skipped):,} listed" if data.skipped_count > len(data.skipped) else ""
        st.markdown(f"**Skipped: {count_of(data.skipped_count, 'row')}{listed}**")
        text.show_rows([dict(zip(("Line", "Reason", "Cell"), row, strict=True)) for row in data.skipped])
        table_downloads("Skipped rows", lambda: skipped_table(data.skipped_rows(data.skipped_count)), "skipped")
    st.markdown("**The first rows**")
    if table:
        st.dataframe(table.preview())
    else:
        st.dataframe(data.sample.take(slice(20)).columns(), hide_index=True)
