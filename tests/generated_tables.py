"""Seeded tables with the headers of real experiments, each with the numbers that it holds."""

import csv
import io
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

STEPS = [[0, 50, 100, 150, 200, 250, 300, 350], list(range(1, 9)), list(range(10, 130, 10))]
DOSES = [
    [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30],
    [0, 0.1, 1, 5, 10, 50, 100, 500],
    [1e-9, 3.16e-9, 1e-8, 3.16e-8, 1e-7, 3.16e-7, 1e-6, 3.16e-6, 1e-5],
    [1.5625, 3.125, 6.25, 12.5, 25, 50, 100],
    [0.04, 0.07, 0.16, 0.4, 0.6, 1, 1.4, 2],
]
MEASURED = [[0.05, 0.11, 0.16, 0.24, 0.29, 0.38, 0.41, 0.52], [12.3, 27, 33.1, 58, 91.4, 143, 262]]

# These name a stimulus beyond doubt, so they may also come second.
PLAIN_STIMULI = """\
stimulus|Stimulus amplitude (µA)|Stim. strength|Dose (mg/kg)|dose|Concentration (µM)|conc
Odor concentration|dilution|Contrast (%)|Light intensity|Intensity|Injected current (pA)
Luminance (cd/m2)|stim_uA|Stimulation frequency (Hz)"""
OTHER_STIMULI = """\
Current (pA)|I (nA)|GABA (mol/l)|[Glu] (µM)|Ligand (ng/ml)|Force (g)|Pressure (kPa)
Fiber volley amplitude (mV)|Frequency (Hz)|Flash strength|Laser power (mW)|Pulses|N|Var1|x|h
level|Temperature (°C)|Velocity (deg/s)|Number of synapses|noise SD|Duration (ms)|Coherence (%)
Input rate|Presynaptic firing rate|Flow rate (ml/min)|Indentation (µm)|Upper limb load (kg)
Capsaicin (nM)|GABA concentration|Sucrose (%)|Analog2|LN drive|Set size|Voltage (V)
Mean luminance"""
PLAIN_RESPONSES = "response|Firing rate (Hz)|Spikes|spike count|dF/F|Response (%)|Norm. response"
OTHER_RESPONSES = """\
Rate (Hz)|EPSP (mV)|fEPSP slope (mV/ms)|Peak current (pA)|Current (nA)|Var2|y|F
Agonist-evoked current (nA)|IL-6 conc (pg/ml)|Pain intensity|Fluorescence intensity|Errors
CV of ISI|percent error|Lower limb EMG (mV)|log2 fold change|Ca concentration (nM)
Stimulus-evoked EPSC|% correct|Perceived contrast|Mean|Amplitude|Input resistance|Cortisol level
Variance|Number of licks|Latency (ms)|Stimulation index|Gain (dB)|OD450|Withdrawals|SD of Vm
Light output|cAMP (nM)|Dopamine release|Count"""


class Case(NamedTuple):
    kind: str
    text: str
    stimulus: list[float]
    response: list[float]
    options: Mapping[str, object] = {}  # that the user gives at first
    names: Mapping[str, object] = {}  # that settle every choice of columns


def _split(names):
    return names.replace("\n", "|").split("|")


def generated_table(seed, is_hard=False):
    """A hard table may have measured stimuli beside small counts, which hide the order."""
    random = np.random.default_rng(seed)

    def pick(options):
        return options[random.integers(len(options))]

    is_reversed = random.random() < 0.15
    is_free = is_hard or not is_reversed
    x_name = pick(_split(PLAIN_STIMULI + f"|{OTHER_STIMULI}" * is_free))
    y_name = pick(_split(PLAIN_RESPONSES + f"|{OTHER_RESPONSES}" * is_free))
    levels = pick(STEPS + DOSES + MEASURED * is_hard)
    repeats = pick([1, 1, 1, 3])
    x = [float(level) for level in levels] * repeats
    rise = np.tile(1 / (1 + np.exp(3 - np.linspace(0, 7, len(levels)))), repeats)
    top, decimals = pick([(60, 2), (60, 1), (1.5, 3), (-400, 1)] + [(60, 0), (9, 0)] * is_hard)
    y = np.round(top * (rise + random.normal(0, 0.03, rise.size)), decimals).tolist()
    columns = [(x_name, x), (y_name, y)][:: -1 if is_reversed else 1]
    errors = np.round(random.uniform(0.1, 2, len(x)), 2).tolist()
    rows = range(len(x))
    extras = {
        "plain": ([], []),
        "error": ([], [(pick(["SEM", "SD", "Std. Error", "error", f"{y_name} SEM"]), errors)]),
        "error and count": ([], [("sem", errors), (pick(["n", "N cells"]), [6] * len(x))]),
        "bounds": ([], [("CI lower", errors), ("CI upper", errors[::-1])]),
        "index": ([(pick(["", "Unnamed: 0", "Trial", "Sweep", "#"]), list(rows))], []),
        "filtered index": ([("", [3 * row + row % 2 + 4 for row in rows])], []),
        "label": (
            [(pick(["cell", "drug", "age"]), [pick(["A", "5HT", "P14", "3 wk"])] * len(x))],
            [],
        ),
        "well": (
            [(pick(["well", "position"]), [f"{row // 2 + 1}{'AB'[row % 2]}" for row in rows])],
            [],
        ),
        "remark": ([], [("notes", [pick(["", "", "ok", "max", "mean", "SD high"]) for _ in rows])]),
        "p": ([], [("p", [pick(["<0.05", "<0.01", "n.s."]) for _ in rows])]),
        "side note": ([], [("", [""] * len(x)), ("", ["mean", "SD", "n", *[""] * len(x)])]),
    }
    kind = pick(["plain"] * 6 + list(extras))
    names, cells = zip(*extras[kind][0], *columns, *extras[kind][1], strict=True)
    delimiter, out = pick(",,,\t;"), io.StringIO()
    above = pick([[], [], [], [["Cell 7, 12 March"], []], [["# exported by the rig"]]])
    body = [[_spelled(cell, delimiter) for cell in row] for row in zip(*cells, strict=False)]
    csv.writer(out, delimiter=delimiter).writerows([*above, names, *body])
    return Case("reversed, " * is_reversed + kind, out.getvalue(), x, y)


def _spelled(cell, delimiter):
    if not isinstance(cell, float):
        return str(cell)
    return repr(cell).removesuffix(".0").replace(".", "," if delimiter == ";" else ".")


class Draft:
    """A plain table of a stimulus and a response, which each method gives one awkward trait.

    Each trait leaves a sign. A response headed Variance, after another measurement, would not.
    """

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.x_name = self.pick(_split(f"{PLAIN_STIMULI}|{OTHER_STIMULI}"))
        self.y_name = self.pick(
            _split(f"{PLAIN_RESPONSES}|{OTHER_RESPONSES}".replace("Variance|", ""))
        )
        self.x = [float(level) for level in self.pick(STEPS + DOSES + MEASURED)]
        self.top, self.decimals = self.pick([(60, 2), (60, 1), (1.5, 3), (60, 0), (12, 0)])
        self.y = self.curve()
        self.columns = [[self.x_name, *self.x], [self.y_name, *self.y]]
        self.delimiter, self.below = self.pick(",,,\t;"), []
        self.names = {"stimulus": self.x_name, "response": self.y_name}
        self.options = self.pick([{}, {}, {"stimulus": self.x_name}, {"response": self.y_name}])

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def curve(self, gain=1):
        rise = 1 / (1 + np.exp(3 - np.linspace(0, 7, len(self.x))))
        noisy = np.abs(gain * self.top * (rise + self.random.normal(0, 0.03, rise.size)))
        return np.round(noisy, self.decimals).tolist()

    def errors(self):
        return np.round(self.top * self.random.uniform(0.02, 0.12, len(self.x)), 3).tolist()

    def latencies(self):
        return [round(90 / (i + 1) + self.random.random(), 1) for i in range(len(self.x))]

    def rename(self, place, name):
        role = ["stimulus", "response"][place]
        self.columns[place][0] = self.names[role] = name
        self.options = {key: self.names[key] for key in self.options}

    def curves(self, names):
        curves = [self.curve(self.pick([1, 1, 0.8, 0.3])) for _ in names]
        self.columns[1:] = [[name, *one] for name, one in zip(names, curves, strict=True)]
        self.x, self.y = np.repeat(self.x, len(names)).tolist(), np.ravel(curves, "F").tolist()
        self.options = {"group": "column"}
        self.names |= {"response": names, "group": "column"}

    def plain(self):
        self.rename(0, self.pick(["dose", "Concentration (µM)", "Current (pA)", "Contrast (%)"]))
        self.rename(1, self.pick(["rate", "Firing rate (Hz)", "response", "Spikes", "mean"]))
        counts = self.random.integers(3, self.pick([4, 14]), len(self.x)).tolist()
        extras = [[self.pick(["SEM", "SD"]), *self.errors()], ["n", *counts]]
        self.columns += extras[: self.random.integers(3)]

    def counter(self):
        name = self.pick(["Step", "Stim #", "Stimulus", "Level", "Pulse", "Dose no.", "X", "Time"])
        start, step = self.pick([(1, 1), (1, 1), (0, 1), (11, 1), (0, 30)])
        self.columns.insert(0, [name, *range(start, start + step * len(self.x), step)])

    def stimulus_named_as_a_count(self):
        self.rename(0, self.pick(["N", "n", "Pulse n", "Cells", "Number", "Trial", "SD"]))
        self.columns.append(["Half width", *self.latencies()])

    def response_named_as_a_count(self):
        self.top, self.decimals = 14, 0
        self.y = self.columns[1][1:] = self.curve()
        self.rename(1, self.pick(["AP_n", "spikes_n", "N", "Number", "Cells", "No."]))
        self.columns.insert(self.pick([1, 2, 2]), ["Delay (ms)", *self.latencies()])

    def other_measure(self):
        name = self.pick(["Delay (ms)", "Vm", "Width", "CV of rate", "Gain"])
        self.columns.insert(self.random.integers(3), [name, *self.latencies()])

    def unheaded_column(self):
        for _ in range(self.pick([1, 1, 2])):
            self.columns.append(["", *self.curve(self.pick([1, 1.25, 2, 0.1]))])
        self.options = self.pick([self.options, self.names])

    def condition_named_as_an_error(self):
        names = ["Control", "Recovery", "Wash"][: self.pick([1, 2, 3])]
        names.insert(self.random.integers(len(names) + 1), self.pick(["SD", "SE", "CI", "Dev"]))
        self.curves(names)

    def numbered_cells(self):
        self.curves(self.pick([["1", "2", "3"], ["1", "2"], ["101", "104", "107"]]))

    def reversed(self):
        self.x = self.columns[0][1:] = [float(one) for one in self.pick(STEPS + DOSES[:4])]
        self.y = self.columns[1][1:] = self.curve()
        self.columns.reverse()

    def row_names(self):
        self.pick([self.reversed, self.plain])()
        self.columns.insert(0, [self.pick(["rownames", "X", "", "ID"]), *range(1, len(self.x) + 1)])

    def response_that_names_the_stimulus(self):
        names = "Rate during stim (Hz)|Spikes after stim|Post-stim rate|Peak at dose|Spikes/stim"
        self.rename(1, self.pick(_split(names)))

    def stimulus_that_names_a_response(self):
        self.rename(0, self.pick(["Mean dose", "Stimulus amplitude", "Frequency of stimulation"]))
        self.columns = self.columns[:: self.pick([1, -1])]

    def numbered_header(self):
        self.options = {}
        self.rename(0, "0"), self.rename(1, "1")
        if self.random.random() < 0.3:
            self.columns.insert(0, ["", *range(len(self.x))])

    def hash_label(self):
        labels = list("abcdefghijkl")[: len(self.x)]
        labels[self.random.integers(len(labels))] = self.pick(["# 3", "#3", "# 12b", "# b", "% 2"])
        self.columns.insert(0, ["Cell", *labels])

    def unit_changes_once(self):
        self.x = [10.0, 30.0, 100.0, 300.0, 1e3, 3e3, 1e4, 3e4]
        self.y = self.curve()
        rest = self.pick([[3, 10, 30], [3000, 10000, 30000], ["3 µM", 10, 30]])
        self.columns = [["", *self.x[:4], "1 µM", *rest], [self.y_name, *self.y]]
        self.rename(0, self.pick(["Conc (nM)", "ACh [nM]"]))

    def aligned_gap(self):
        self.rename(0, "dose"), self.rename(1, "mean")
        self.columns.append(["sem", *self.errors()])
        place, row = self.random.integers(3), self.random.integers(len(self.x))
        self.columns[place][row + 1] = ""
        if place < 2:
            del self.x[row], self.y[row]
        self.columns += self.pick([[], [["ok", *["yes"] * len(self.columns[0][1:])]]])
        pad = self.pick([str.ljust, str.rjust, lambda cell, _: cell])
        self.columns = [[pad(_spelled(cell, " "), 10) for cell in one] for one in self.columns]
        self.delimiter = " "

    def double_tabs(self):
        self.delimiter = "\t"
        self.columns += self.pick([[], [["SEM", *self.errors()]], [["SEM"] + [None] * len(self.x)]])
        doubled = self.pick([slice(1, None), slice(1, 4), slice(0, 1), slice(None)])
        self.columns[0][doubled] = [f"{_spelled(one, ' ')}\t" for one in self.columns[0][doubled]]

    def footer(self):
        notes = [["Rheobase (pA)", 100], ["Rin", 145, "MOhm"], ["Temperature", 32]]
        self.below = self.pick([[[]], [[]], []]) + notes[self.random.integers(3) :]

    def text(self):
        return "".join(
            self.delimiter.join(_spelled(one, self.delimiter) for one in row if one is not None)
            + "\n"
            for row in [*zip(*self.columns, strict=True), *self.below]
        )


TRAITS = list(vars(Draft))
TRAITS = TRAITS[TRAITS.index("plain") : TRAITS.index("text")]


def awkward_table(trait, seed):
    draft = Draft(seed)
    getattr(draft, trait)()
    return Case(trait, draft.text(), draft.x, draft.y, draft.options, draft.names)
