import csv
import io

import pandas as pd
from hypothesis import example, given
from hypothesis import strategies as st

from wcycle_neo4j.files.spreadsheet import without_guard, write_csv


@given(st.text("a=+-@'\"\r\n\t ,1", min_size=1))
@example("a\r=cmd()")
def test_any_text_stays_one_cell_that_is_no_formula_and_can_be_read_back(text):
    stream = io.StringIO(newline="")
    write_csv(pd.DataFrame({"id": [text], "score": [1]}), stream)
    _, (cell, score) = csv.reader(io.StringIO(stream.getvalue(), newline=""))
    assert (without_guard(cell), score) == (text, "1")
    assert not cell.lstrip().startswith(("=", "@", "+a", "-a"))
