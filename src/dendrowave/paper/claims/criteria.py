"""Numerical limits for the paper's words. The same wording always gets the same limits."""

from typing import NamedTuple

from dendrowave.paper.verdicts import FAILS, HOLDS, ROUGHLY


class Criterion(NamedTuple):
    holds: float
    roughly: float
    unit: str
    is_upper_limit: bool

    def verdict(self, value: float) -> str:
        sign = 1 if self.is_upper_limit else -1
        if sign * value <= sign * self.holds:
            return HOLDS
        return ROUGHLY if sign * value <= sign * self.roughly else FAILS

    def denied(self) -> "Criterion":
        """The criterion for the opposite statement, which holds where this one fails."""
        return Criterion(self.roughly, self.holds, self.unit, not self.is_upper_limit)

    def exceeded(self) -> "Criterion":
        """The criterion for an effect of no stated size: it must exceed this one's `holds`."""
        return at_least(self.holds, self.holds, self.unit)

    def __str__(self) -> str:
        side = "at most" if self.is_upper_limit else "at least"
        roughly = f", roughly at {self.roughly:g}" if self.roughly != self.holds else ""
        return f"holds if {side} {self.holds:g}{roughly}"


def at_most(holds: float, roughly: float, unit: str = "") -> Criterion:
    return Criterion(holds, roughly, unit, is_upper_limit=True)


def at_least(holds: float, roughly: float, unit: str = "") -> Criterion:
    return Criterion(holds, roughly, unit, is_upper_limit=False)


IDENTICAL = at_most(1e-9, 1e-9)  # for a printed equation
EQUALS = at_most(0.01, 0.1)  # for a value that the paper states, as a relative deviation
SAME_COUPLING = at_most(0.02, 0.05)  # for "a peak occurs where", in p_lambda

# Each comment gives the limits as shares of F_max = 0.25 kHz, and the words that they stand for.
SAME_RATE = at_most(0.0025, 0.0125, "kHz")  # 1%, 5%: "virtually the same"
CLOSE_RATE = at_most(0.0125, 0.025, "kHz")  # 5%, 10%: "excellent", "very closely", "coincide"
FAIR_RATE = at_most(0.025, 0.05, "kHz")  # 10%, 20%: "good", "well", "comparable", "minor"

SAME_RANGE = at_most(0.1, 1, "dB")  # "unchanged", "do not affect"
CLOSE_RANGE = at_most(1, 3, "dB")  # "correctly predicts", "reproduce"; 3 dB is a factor of two
