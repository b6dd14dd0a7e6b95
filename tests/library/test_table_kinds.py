"""What laboratories put in their columns. Any warning that a test does not expect fails it."""

from contextlib import nullcontext

import numpy as np
import pytest
from support import outside_data

import dendrowave as dw

X, Y = [1e-9, 1e-8, 1e-7, 1e-6, 1e-5], [2.5, 11.0, 48.5, 90.0, 99.5]


@pytest.fixture
def read(tmp_path):
    def read(content, **columns):
        (tmp_path / "table").write_text(content, encoding="utf-8")
        return dw.read_responses(tmp_path / "table", **columns)

    return read


def rows(pattern="{x},{y}", x=X, y=Y):
    """Lines of a table: i is the row's number from 1, e an error, and z a replicate of y."""
    return "".join(
        pattern.format(x=a, y=b, i=i, e=round(0.3 + b / 20, 2), z=b + 1) + "\n"
        for i, (a, b) in enumerate(zip(x, y, strict=True), 1)
    )


def spelled(stimuli):
    return "dose\trate\n" + "".join(
        f"{x}\t{y}\n" for x, y in zip(stimuli.split("|"), Y, strict=True)
    )


CLEAN = "dose,rate\n" + rows()
LOGS = [-9, -8, -7, -6, -5]
UNITS = "dose,unit,rate\n1,nM,2.5\n10,nM,11\n0.1,µM,48.5\n1,uM,90\n0.01,mM,99.5\n"

SAME_CURVE = {
    "prefixes": spelled("1 nM|10nM|0.1 µM|1 \N{GREEK SMALL LETTER MU}M|0.01 mM"),
    "prefixes and a drug": spelled("1 nM ACh|10 nM ACh|100 nM ACh|1 uM ACh|10 uM ACh"),
    "mass per volume": spelled("1 ng/ml|10 ng/mL|100 ng/ml|1 µg/ml|0,01 mg/ml"),
    "litres": spelled("1 nmol/L|10 nmol/l|100 nmol/L|1 µmol/l|10 µmol/L"),
    "units after spaces": "dose rate\n" + rows("{x} M {y} Hz"),
    "a drug that starts with a digit": "drug,dose,rate\n" + rows("5HT,{x},{y}"),
    "a level called max": "label,dose,rate\n" + rows("L{i},{x},{y}").replace("L5", "max"),
    "the paper's symbols": "h (Hz),F\n" + rows(),
    "a frequency in even ratios": "Frequency (Hz),EPSP (mV)\n" + rows(),
    "spikes for spikes": "Presynaptic firing rate,Postsynaptic firing rate\n" + rows(),
    "an index and plain names": ",a,b\n" + rows("{i},{x},{y}"),
    "noise as the stimulus": "noise SD,firing rate\n" + rows(),
    "log-spaced is not log": "# log-spaced\nx,y\n" + rows(),
    "powers": spelled("10^-9|10⁻⁸|1×10⁻⁷|1 x 10^(-6)|10**-5"),
    "powers and a unit": spelled("10^-9 M|1e-8 M|1·10^-7 M|1E-06M|0.1*10^-4 M"),
    "dilutions": spelled("1:10^9|1/100,000,000|1 : 10 000 000|1 in 1000000|1/100000"),
    "a column of units": UNITS,
    "percent": "dose,block\n" + rows("{x},{y} %"),
    "unknown unit": "dose,rate\n" + rows("{x},{y} APs/s"),
    "plus minus": "dose,rate (mean ± SEM)\n" + rows("{x},{y} ± {e}"),
    "plus minus and n": "dose,Mean SEM\n" + rows("{x},{y}+/-{e} Hz (n=5)"),
    "error in brackets": "dose,mean (SD)\n" + rows("{x},{y} ({e})"),
    "error first": "SD,dose,rate\n" + rows("{e},{x},{y}"),
    "errors and counts": "dose,n,mean,Std. Error,CI_low\n" + rows("{x},6,{y},{e},{e}"),
    "pandas summary": "dose,mean,std,count\n" + rows("{x},{y},{e},6"),
    "camel case": "Dose,MeanRate,RateSEM,nCells\n" + rows("{x},{y},{e},{i}"),
    "numbered rows": "No.,dose,rate\n" + rows("{i},{x},{y}"),
    "a hash for a number": "#,dose,rate\n" + rows("{i},{x},{y}"),
    "index read back": "Unnamed: 0,dose,rate\n" + rows("{i},{x},{y}"),
    "filtered index": ",dose,rate\n" + rows("{i}7,{x},{y}"),
    "trials, wells, dates": "trial,well,date,dose,rate\n" + rows("{i},A{i},2020-01-0{i},{x},{y}"),
    "remarks": "dose,rate,notes\n" + rows("{x},{y},").replace("90.0,", "90.0,total block"),
    "R, quoted names": '"dose","rate"\n' + rows('"{i}3",{x},{y}'),
    "R, no quotes": "dose\trate\n" + rows("{i}\t{x}\t{y}"),
    "R, text names": "dose rate\n" + rows("w{i} {x} {y}"),
    "savetxt": "# rate dose\n" + rows("{y} {x}"),
    "savetxt with commas": "# made today\n# dose rate sem\n" + rows("{x},{y},{e}"),
    "commented": "#dose,rate,sem\n" + rows("{x},{y},{e}"),
    "commented, with text": "#cell,dose,rate,sem\n" + rows("a,{x},{y},{e}"),
    "MATLAB comment": "% dose (M)  rate (Hz)  sem\n" + rows("{x} {y} {e}"),
    "a row commented out": CLEAN.replace("1e-07", "#3e-8,1000\n1e-07"),
    "spaces in names": "dose (M) rate (Hz) SEM\n" + rows("{x} {y} {e}"),
    "bare units": "dose,rate,SEM\nM,spikes/s,spikes/s\n" + rows("{x},{y},{e}"),
    "no units": "dose,rate\n-,-\n" + rows(),
    "a setting": "drug,dose,rate,count\n" + rows("10 µM TTX,{x},{y},6"),
    "an index by any name": "X,dose,rate\n" + rows("{i},{x},{y}"),
    "one unit": "dose,rate,SEM\n,Hz,\n" + rows("{x},{y},{e}"),
    "settings": "10 mM,25 °C\n" + CLEAN,
    "footnote": CLEAN + "\nn = 5 cells\nRecorded by AB, March\n",
    "Prism, summarised": "Dose,Control,,\n,Mean,SEM,N\n" + rows("{x},{y},{e},4"),
    "a title that is a number": "current,10 µM TTX\n" + rows(),
    "a percent sign first": "% contrast,%\n" + rows(),
    "a response that may be a mean": "odor,mean intensity\n" + rows(),
    "a concentration for a concentration": "Glu (µM),Ca concentration\n" + rows(),
    "the stimulus second": "% block,[drug] (µM)\n" + rows("{y},{x}"),
    "markdown": "| dose | rate |\n|---|---|\n" + rows("| {x} | {y} |"),
}


GUESSES = {
    "error first": "passed over 'SD'",
    "R, no quotes": "one field short",
    "R, text names": "one field short",
    "savetxt": "may be the reverse",
    "settings": "left out the numbers on line 1",
    "the stimulus second": "may be the reverse",
}


@pytest.mark.parametrize("kind", SAME_CURVE)
def test_each_kind_gives_the_same_curve(read, kind):
    with pytest.warns(UserWarning, match=GUESSES[kind]) if kind in GUESSES else nullcontext():
        data = read(SAME_CURVE[kind])
    np.testing.assert_allclose(data["stimulus"], X, rtol=1e-15)
    assert data["response"].to_numpy().tolist() == Y


def test_a_stray_byte_spoils_no_other_character(tmp_path):
    content = spelled("1 nM|10 nM|0.1 µM|1 µM|10 µM").encode().replace(b"rate", b"rate at 22\xb0C")
    (tmp_path / "table").write_bytes(content)
    data = dw.read_responses(tmp_path / "table")
    np.testing.assert_allclose(data["stimulus"], X)
    assert data["response"].attrs["long_name"].startswith("rate at 22°C")


def test_units_are_kept_unless_they_must_be_converted(read):
    for header, cells, values, unit in [
        ("dose", "0|1 nM|3 nM", [0, 1, 3], "nM"),
        ("dose", "0|1000 nM|1 µM", [0, 1e-6, 1e-6], "M"),
        ("dose (nM)", "0|30|1 µM", [0, 30, 1000], "nM"),
    ]:
        data = read(f"{header},rate\n" + rows(x=cells.split("|"), y=Y[:3]))
        assert data["stimulus"].to_numpy().tolist() == values
        assert data["stimulus"].attrs == {"long_name": f"dose ({unit})", "units": unit}


def test_unlike_units_need_curves_of_their_own(read):
    content = "dose,unit,rate\n" + rows("{i},µM,{y}") + rows("{i},%,{y}")
    with pytest.raises(ValueError, match=r"units in 'unit' vary.* give group 'unit'"):
        read(content)
    assert read(content, group="unit")["stimulus"].to_numpy().tolist() == [1, 2, 3, 4, 5] * 2


@pytest.mark.parametrize(
    ("header", "scale", "factor"),
    [
        ("log[Agonist], M", "log10", 1),
        ("LogConc", "log10", 1),
        ("concLog10", "log10", 1),
        ("lg c", "log10", 1),
        ("\N{MINUS SIGN}log M", "-log10", -1),
        ("neg_log_conc", "-log10", -1),
        ("pCa", "-log10", -1),
        ("level (dB SPL)", "dB", 10),
    ],
)
def test_logarithms_need_a_scale(read, header, scale, factor):
    content = f"{header}\trate\n" + rows("{x}\t{y}", x=factor * np.array(LOGS))
    with pytest.raises(ValueError, match=f"give scale, probably {scale} "):
        read(content)
    data = read(content, scale=scale)
    np.testing.assert_allclose(data["stimulus"], X)
    assert data["stimulus"].attrs["long_name"].startswith("10^")


def test_minus_infinity_is_the_logarithm_of_no_stimulus(read):
    data = read("log dose,rate\n-Inf,1\n" + rows(x=LOGS), scale="log10")
    np.testing.assert_allclose(data["stimulus"], [0, *X])


WIDE = {
    "Prism": ("Dose,Control,\n", {}),
    "Prism, by title": ("Dose,Control,\n", {"response": "control"}),
    "Prism, title repeated": ('"Dose","Control","Control"\n', {}),
    "Prism, subcolumns": ("Dose,A:Y1,A:Y2\n", {}),
    "Prism, two rows": ("Dose,Control,\n,Y1,Y2\n", {}),
    "Prism, no title for X": (",Control,\n", {}),
    "numbered": ("dose,rep 1,rep 2\n", {}),
    "named": ("dose,left,right\n", {"response": ["left", "right", "2"]}),
    "bare numbers": ("dose,1,2\n", {"response": ["1", "2"]}),
}


@pytest.mark.parametrize(("header", "columns"), WIDE.values(), ids=WIDE)
def test_replicates_stand_side_by_side(read, header, columns):
    is_guess = "Control" in header and "Y1" not in header
    with pytest.warns(UserWarning, match="pooled.* columns 2, 3") if is_guess else nullcontext():
        data = read(header + rows("{x},{y},{z}").replace(",12.0", ","), **columns)
    assert data["stimulus"].to_numpy().tolist() == np.delete(np.repeat(X, 2), 3).tolist()
    assert data["response"][:4].to_numpy().tolist() == [2.5, 3.5, 11, 48.5]
    assert "some replicates are missing" in data.attrs["reading"]


def test_each_data_set_of_a_prism_table_can_be_a_curve(read):
    with pytest.warns(UserWarning, match="pooled '(WT|KO)' with the next columns"):
        data = read("Dose,WT,,KO,\n" + rows("{x},{y},{z},-{y},-{z}"), group="column")
    assert data["response"].groupby("group").max().to_series().to_dict() == {
        "WT": 100.5,
        "KO": -2.5,
    }


@pytest.mark.parametrize(
    "content",
    [
        f"WT\n{CLEAN}\nKO\n{CLEAN}",
        f"dose,rate\nWT,\n{rows()}KO,\n{rows()}",
        f"# WT\n{rows('{x} {y}')}\n# KO\n{rows('{x} {y}')}",
    ],
)
def test_titled_blocks_are_pooled_with_a_warning_or_fitted_apart(read, content):
    with pytest.warns(UserWarning, match=r"\('WT', 'KO'\); give group 'block'"):
        read(content)
    assert read(content, group="block")["group"].to_numpy().tolist() == ["WT"] * 5 + ["KO"] * 5


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("dose,rate\n" + rows("{x},{y} ± {e}"), {"error": "rate"}),
        ("dose,rate,spread\n" + rows("{x},{y},{e}"), {"error": ["spread"]}),
        ("dose,rate,SEM\n" + rows("{x},{y}%,± {e}"), {"error": "sem"}),
        ("dose,rate (mV),SEM (µV)\n" + rows("{x},{y},{e}e3"), {"error": "3"}),
    ],
)
def test_errors_are_read_when_asked_for(read, content, columns):
    assert read(content, **columns)["error"][:2].to_numpy().tolist() == [0.42, 0.85]


NAMED = {"stimulus": "x", "response": "rate"}
LABELLED = "cell,dose,rate\n" + rows("a,{x},{y}")


@pytest.mark.parametrize(
    ("content", "columns", "count", "message"),
    [
        (LABELLED + "Total,1e-5,250\n", {}, 5, "1 summary row.*line 7"),
        (LABELLED + "WT average,2e-6,50\nSD,1e-6,9\nn,5,5\n", {}, 5, "3 summary row"),
        (LABELLED + "Mean,2e-6,50\n", {"group": "cell"}, 5, "1 summary row"),
        (LABELLED + rows("Mean,{x},{y}"), {}, 5, "5 summary row"),
        (CLEAN + "Mean ± SEM,50 ± 3\n", {}, 5, "1 summary row"),
        (CLEAN + "2.222e-6,50.3\n", {}, 6, "line 7 is the mean or the sum"),
        (LABELLED + rows("SD,{x},{y}"), {}, 10, r"\('a', 'SD'\); give group 'cell'"),
        (LABELLED + "KCl,1e-3,200\n", {}, 6, "give group 'cell'"),
        ("cell,dose,rate\n" + rows("1,{x},{y}") + rows("2,{x},{y}"), {}, 10, "group 'cell'"),
        (CLEAN + "10 µM TTX\n" + rows(), {}, 10, "'10 µM TTX'.* group 'block'"),
        ("x,WT,,KO,\n" + rows("{x},{y},{z},{y},{z}"), NAMED | {"response": "KO"}, 10, "4, 5"),
        ("x,rate,\n" + rows("{x},{y},{z}"), NAMED, 5, "took 'rate' alone.* columns 2, 3"),
        ("x,rate,,\n" + rows("{x},{y},{e},4"), NAMED, 5, "took 'rate' alone"),
        ("x,rate,rate trial 2\n" + rows("{x},{y},{z}"), NAMED, 5, "took 'rate' alone"),
        ("x,rate,rate trial 2\n" + rows("{x},{y},{z}"), {"response": "rate"}, 10, "pooled 'rate'"),
        ("N,EPSP,width\n" + rows("{i}0,{y},{e}"), {}, 5, "passed over 'N'"),
        ("dose (nM),rate\n" + rows(x=[1, 30, "1 µM", 3000, 9000]), {}, 5, "to be in nM"),
        (LABELLED + "# 5HT,1e-4,99\n", {}, 5, "left out the numbers on line 7"),
        ("log dose,rate\n0,1\n" + rows(x=LOGS), {"scale": "log10"}, 6, "0 at line 2"),
        ("log dose,rate\n" + rows(), {"scale": "linear"}, 5, "scale linear as asked"),
        ("dose,log rate\n" + rows(), {}, 5, "'log rate' seems to hold logarithms"),
        ("dose,pre,post\n" + rows("d{i},{y},{z}"), {}, 5, "passed over 'dose'"),
        (",WT,KO\n" + rows("{i},{y},{z}"), {}, 5, "passed over 1"),
        ("conc (log scale),rate\n" + rows(), {}, 5, "read as linear"),
        ("Lab log, page 7\n" + rows("{i}\t{y}"), {}, 5, "read as linear"),
        ("dose,rate,note\n" + rows("{x},{y},") + "2.222e-6,50.3,mean\n", {}, 5, "is left out"),
        ("dose,gain (dB)\n" + rows(), {"response": "2"}, 5, "fitted as it stands"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_the_unusual_is_warned_of_and_recorded(read, content, columns, count, message):
    with pytest.warns(UserWarning, match=message) as caught:
        data = read(content, **columns)
    assert data.sizes["observation"] == count
    assert [str(one.message).partition(": ")[2] in data.attrs["reading"] for one in caught] == [1]


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("dose,rate,SEM\n" + rows("{x},<{y},{e}"), {}, "'<2.5' is not a number"),
        ("dose,rate,other\n" + rows("{x},~{y},{e}"), {}, r"the response among 2 .*'other'"),
        ("dose,rate,SEM\n" + rows("low,{y},{e}"), {}, "not taken: 'SEM'"),
        ("Step,Force,Rate\n" + rows("{i},{z},{y}"), {}, "the stimulus and the response among 3"),
        (CLEAN + "Rheobase,100\n", {}, "line 7.* if the row is a note or a header"),
        (
            "x,rate,SEM\n" + rows("{x},,{y}"),
            NAMED,
            "both a stimulus and a response, in 'x', 'rate'",
        ),
        ("# x is log dose\nx,y\n" + rows("{i},{y}"), {}, "scale, probably log10"),
        ("filter (ND),rate\n" + rows("{i},{y}"), {}, "scale, probably -log10"),
        ("dose,rate\n" + rows("{i} e-6,{y}"), {}, "no row with two numbers"),
        (rows("{i},{x},{y}"), {}, "among 3 numeric"),
        (",WT,KO\n" + rows("{i}0,{y},{z}"), {}, "the response among 2 numeric"),
        ("Dose,WT,,KO,\n" + rows("{x},{y},{z},{y},{z}"), {}, "repeat response.*group 'column'"),
        (CLEAN + "1e-4,97*\n", {}, "as Prism marks an excluded value"),
        ("dose,rate,p\nno stim,5,n.s.\n" + rows("{x},{y},1"), {"response": "2"}, "write 0"),
        ("level,rate\ndB,\n" + rows("{i},{y}"), {}, "scale, probably dB"),
        ("log I,rate\nrelative,normalised\n" + rows("{i},{y}"), {}, "scale, probably log10"),
        ("dose,rate\n" + rows("{x},({y})"), {}, "line 6.* with a minus sign first"),
        ("dose,rate,r2\n" + rows("{x},{y},0.9{i}"), {}, "the response among 2 numeric"),
        (CLEAN + "10-Jan,97\n", {}, "is a date"),
        (spelled("1 nM|10|100 nM|1 µM|10 µM"), {}, "line 3.*'10' has no unit"),
        (spelled("1 nM|10 nM|100 nM|1 µg|10 µM"), {}, "line 5.*'1 µg' has"),
        ("dose,rate\n" + rows("{x},{y}%") + "1e-4,0.99\n", {}, "'0.99' has no unit"),
        ("dose,rate,unit\n" + rows("{i},{y},nM") + rows("{i},{y},µM"), {}, "units in 'unit' vary"),
        (CLEAN + "rate,dose\n" + rows("{y},{x}"), {}, "line 7.* a second, different table"),
        ("dose,rate\n" + rows("{i},{i}0,5"), {}, "3 fields where the table has 2"),
        ("level,rate\n" + rows("{i}0 dB,{y}"), {}, "scale, probably dB"),
        ("dose,rate\nlog M,Hz\n" + rows("{i},{y}"), {}, "scale, probably log10"),
        ("# log intensity against rate\n" + rows("{i} {y}"), {}, "scale, probably log10"),
        ("log conc rate\n" + rows("{i} {y}"), {}, "scale, probably log10"),
        ("log2(dose),rate\n" + rows(), {"scale": "log10"}, "base is not 10"),
        ("dose,rate\n" + rows(x=LOGS), {}, "give scale log10 if these are logarithms"),
        ("dose,rate\n" + rows("{i}000,{y}"), {"scale": "log10"}, "too large to be a logarithm"),
        (CLEAN, {"scale": "ln"}, "scale='ln' is not allowed"),
        (CLEAN, {"sheet": "Data"}, "a text file"),
        ("x,y,SD\n" + rows("{x},{y},0"), {"error": "SD"}, "line 2.* no error above 0"),
        ("x,y,,SD\n" + rows("{x},{y},{z},{e}"), {"error": "SD"}, "one for each"),
        ('<?xml version="1.0"?>\n<GraphPadPrismFile>', {}, "export the table as CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_two_plausible_readings_are_refused(read, content, columns, message):
    with pytest.raises(ValueError, match=message):
        read(content, **columns)


def test_repeats_of_a_published_table_are_recorded_and_its_conditions_warned_of():
    path = outside_data("responses/dataFigureS4BC.csv")
    assert "'Exp_ID'" in dw.read_responses(path, group=["orn", "odor"]).attrs["reading"]
    with pytest.warns(UserWarning, match="give group 'Odor'"):
        dw.read_responses(path, group="orn")
