"""An envelope's table is read rightly or refused, and its times are never ignored."""

import numpy as np
import pandas as pd
import pytest

from dendrowave.readers.envelopes import read_envelope

LEVELS = [0, 0.5, 2]


def read(tmp_path, text, **options):
    (tmp_path / "light.csv").write_text(text, encoding="utf-8")
    return read_envelope(tmp_path / "light.csv", **options).tolist()


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0\n0.5\n2\n", {}),
        ("# recorded on Monday\nlight level (a.u.)\r\n0\r\n5e-1\r\n2\r\n\r\n", {}),
        ("ROI 1\n0\n0.5\n2\n", {"column": "ROI 1"}),
        (",light\n0,0\n1,0.5\n2,2\n", {}),
        (",0\n0,0\n1,0.5\n2,2\n", {}),
        ("step,level\n1,0\n2,0.5\n3,2\n", {}),
        ("time (ms),light\n0,0\n\n1,0.5\n2,2\n", {}),
        ("light,time_ms\n0,0\n0.5,1\n2,2\n", {}),
        ("Zeit (s);Licht\n0;0\n0,001;0,5\n0,002;2\n", {}),
        ("t [µs]\tlight\n0\t0\n1000\t0.5\n2000\t2\n", {}),
        ("time,light\n0,0\n0.001,0.5\n0.002,2\n", {"time_unit": "s"}),
        ("0,0\n1,0.5\n2,2\n", {"time": "1", "time_unit": "ms"}),
        ("red,blue\n1,0\n0,0.5\n1,2\n", {"column": "blue"}),
    ],
)
def test_one_envelope_in_many_layouts(tmp_path, text, options):
    assert read(tmp_path, text, **options) == LEVELS


def test_a_workbook_is_read_from_the_named_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "light.xlsx") as book:
        pd.DataFrame({"level": [9, 9]}).to_excel(book, sheet_name="old", index=False)
        pd.DataFrame({"level": LEVELS}).to_excel(book, sheet_name="new", index=False)
    assert read_envelope(tmp_path / "light.xlsx", sheet="new").tolist() == LEVELS


def test_a_trace_at_10_khz_is_averaged_over_each_step(tmp_path):
    trace = np.append(np.random.default_rng(0).random(200), [0.3] * 20 + [0] * 10)
    table = pd.DataFrame({"time (s)": np.arange(trace.size) * 1e-4, "light": trace})
    levels = read(tmp_path, table.to_csv(index=False))
    np.testing.assert_allclose(levels, trace.reshape(-1, 10).mean(axis=1), rtol=1e-12)
    assert levels[-3:] == [0.3, 0.3, 0]


def test_a_level_holds_until_the_next_time(tmp_path):
    text = "time (ms),light\n0,0\n2,4\n2.25,1\n4,3\n"
    assert read(tmp_path, text) == [0, 0, 1.75, 1, 3, 3]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no row with a number"),
        ("level\n1\n\n2\n", {}, "line 3: this line has no level"),
        ('level\n""\n1\n2\n', {}, "line 2: this line has no level"),
        ("level\nca. 1\n2\n", {}, "line 2: 'ca. 1' may be a header or a mistyped level"),
        ("level\n1\nNA\n2\n", {}, "line 3.*missing"),
        ("level\nNaN\n1\n2\n", {}, "line 2.*missing"),
        ("level\n1\n#N/A\n2\n", {}, "line 3.*missing"),
        ("level\n1\n2\nmean\n", {}, "line 4.*'mean' is not a number"),
        ("on,1\noff,0\n", {}, "give a column of levels alone"),
        ("1\n-2\n", {}, "line 2.*-2 is negative"),
        ("10%\n50%\n", {}, "write 0.5 for 50%"),
        ("time (ms)\n0\n1\n", {}, "cannot tell the levels"),
        ("0,1\n0.1,3\n0.2,2\n", {}, "cannot tell the levels"),
        ("frame,light\n0,1\n1,3\n2,2\n", {"column": "light"}, "'frame'.*may hold times"),
        ("time,light\n0,1\n1,3\n", {}, "the times have no unit"),
        ("time (s),light\n0,1\n1,3\n", {"time_unit": "ms"}, "not the time_unit ms"),
        ("1\n2\n", {"time_unit": "s"}, "no column has times"),
        ("ms,light\n0,1\n2,3\n2,0\n", {}, "line 4.*later than the one above"),
        ("ms,light\n10,1\n20,3\n", {}, "begin at 10 ms"),
        ("ms,light\n0,1\n1,\n2,3\n", {}, "line 3.*missing"),
        ("s,light\n0,1\n1e9,3\n", {}, "span over"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_name(tmp_path, text, options, message):
    with pytest.raises(ValueError, match=f"light.csv.*{message}"):
        read(tmp_path, text, **options)
