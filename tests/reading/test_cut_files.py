import gzip

import pyarrow as pa
import pyarrow.parquet
import pytest

from data_contracts.inputs import PARTS
from sparecast import InputError
from tests.reading.reading_help import column, read, write_xlsx

WHOLE = "sku,lead_time_days,unit_cost\nA,30,5\n"


@pytest.mark.parametrize("ending", ["B,6", "B", '"B","6', '"B",6', "Ball bearing,6"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("above", [0, 20_000])
def test_a_cut_row_is_refused_by_its_number(tmp_path, ending, line_end, above):
    content = WHOLE + "C,1,1\n" * above + ending
    with pytest.raises(InputError, match=f"(?s)row {above + 3} .*cut short"):
        read(tmp_path, content.replace("\n", line_end), PARTS)


@pytest.mark.parametrize(
    "ending", ["B,6,2", "B,6,", "B,6\n", "C,1\nB,6", "B,6,2\n\nPrinted by night job"]
)
def test_a_whole_last_row_needs_no_line_end(tmp_path, ending):
    assert column(read(tmp_path, WHOLE + ending, PARTS), "lead_time_days")[-1] == 6


def test_a_cut_workbook_archive_or_parquet_file_is_refused(tmp_path):
    book = write_xlsx(tmp_path / "a.xlsx", {"Parts": [["sku"], ["A"]]})
    pyarrow.parquet.write_table(pa.table({"sku": ["A"]}), tmp_path / "a.parquet")
    for whole in (
        book.read_bytes(),
        (tmp_path / "a.parquet").read_bytes(),
        gzip.compress(WHOLE.encode()),
    ):
        with pytest.raises(InputError, match="cut short"):
            read(tmp_path, whole[: len(whole) * 2 // 3], PARTS)


@pytest.mark.parametrize(
    "content",
    [
        "|sku|unit_cost|lead_time_days|\n|---|---|---|\n|A|5|30|\n|B|6",
        "<html><table><tr><td>sku</td><td>unit_cost</td><td>lead_time_days</td></tr>\n"
        "<tr><td>A</td><td>5</td><td>30</td></tr>\n<tr><td>B</td><td>6",
    ],
)
def test_a_cut_list_or_page_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, content, PARTS)
