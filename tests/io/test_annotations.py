"""Tables of metadata and of labels."""

import gzip
import io

import pandas as pd
import pytest
from network_files import workbook

from motifkit import MotifkitError
from motifkit.io.annotations import read_annotations

ROWS = [["NA", "cell wall"], ["007", ""], ["TP53", "nucleus"]]
TEXT = "protein,label\nNA,cell wall\n007,\nTP53,nucleus\n"


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace(",", "\t").encode("utf-16"),
        gzip.compress(TEXT.replace(",", ";").replace("\n", "\r\n").encode()),
        b"Table S1\n\n# a remark\n" + TEXT.encode(),
        b"#" + TEXT.encode(),
        b'protein label\nNA "cell wall"\n007 ""\nTP53 nucleus\n',
        workbook({"s": [[None, *row] for row in [["protein", "label"], *ROWS]]}),
    ],
    ids=range(7),
)
def test_saved_forms_give_the_same_cells(data, header):
    frame = read_annotations(io.BytesIO(data), header=header)
    assert (list(frame.columns), frame.values.tolist()) == (["protein", "label"], ROWS)


def test_columns_without_a_header_are_numbered():
    frame = read_annotations(io.StringIO(TEXT.partition("\n")[2]))
    assert (list(frame.columns), frame.values.tolist()) == (["1", "2"], ROWS)


def test_a_frame_becomes_text_with_its_index_of_names():
    frame = read_annotations(pd.DataFrame({"year": [2005, None]}, index=["a", "b"]))
    assert frame.values.tolist() == [["a", "2005"], ["b", ""]]


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b\nx,y\nx,y,z\n", "line 3: has 3 cells"), ("a,a\nx,y\n", "several columns"), ("a,b\n", "no rows")],
)
def test_a_bad_table_is_refused(text, message):
    with pytest.raises(MotifkitError, match=message):
        read_annotations(io.StringIO(text), header=True)
