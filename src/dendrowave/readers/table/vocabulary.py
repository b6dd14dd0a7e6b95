"""Recognize the words in headers and labels, such as those for stimuli, errors and summaries."""

import re
import unicodedata

# Scores for how strongly a header suggests a stimulus. Their negatives suggest a response.
SURE, LIKELY, HINT = 5, 3, 1
_AMOUNT = r"conc\w*|intensity|contrast|luminance"
_OUTPUT = r"rate|freq\w*|hz|mean|peak|amplitude|signal|output|effect|activity|inhibition|count"
_SCORES = {  # a header gets the score of the first pattern that it matches
    r"evoked|induced|\blocked|stimulated|stimulation index|(spike|response)s? per "
    r"|pain|fluoresc|perceived|rating": -HINT,
    rf"(?=.*response).*(stim|dose|dilution|{_AMOUNT})|(?=.*(spike|firing)).*(stim\b|inject)": 0,
    rf"^({_OUTPUT}) ((?!of )\w+ (stim|dose|inject)|stim\b)|\w stim rate": 0,  # "rate during stim"
    r"stim|dose|dilution|inject": SURE,
    rf"^((light|sound|odou?r\w*|drug|agonist|ligand) )?({_AMOUNT})$": SURE,
    rf"\b({_AMOUNT})|agonist": LIKELY,
    r"\bresp\b|response|^(?!input|presyn).*(spike|firing)|\b[dδ] ?f f": -SURE,
    rf"^(?!input|presyn).*\b({_OUTPUT}|block|f?[ei]ps[pc]|y)\b": -HINT,
    r"\b(input|light|level|current|[pnuμm]m|x|^h)\b": HINT,
}
_ERROR = (
    r"s ?e ?m|s ?[ed]|std|std?(dev|err)|[xy]?err(or)?|dev(iation)?|ci|cv|var(iance)?(?! \d)"
    r"|sigma|\u03c3|iqr|uncertainty|lower|upper|p val(ue)?"
)
_FILLER = r"standard|st|of|the|mean|bars?|low|high|bound|limit|plus|minus|[xy]|\d+"
_REPEAT = r"rep(licate|eat|etition)?s?|trials?|sweeps?|runs?|exp(t|eriment)?s?"
_SERIAL = r"id|no|nr|num(ber)?|index|idx|row|obs(ervation)?|order|unnamed( \d+)?"
_SUBJECT = r"(cell|neuron|animal|subject|rat|slice|well|plate|sample|roi)s?|mouse|mice|fly|flies"
_REMARK = r"dates?|time(stamp)?|file( ?name)?|notes?|comments?|remarks?"
_PER = re.compile(r"[\W_]per[\W_]|(?-i:(?<=[a-z])Per(?=[A-Z]))|/ ?(?=stim)", re.IGNORECASE)
_LOG = re.compile(r"\b((neg|minus)?log(?!ic|ist|ge|norm| ?spac)|lg\b|exponent\b)")
_NEGATED_LOG = re.compile(r"(^|[\s(\[])[-\N{MINUS SIGN}\N{EN DASH}] ?l|(neg\w*|minus) ?l")
_SUMMARY = (
    r"means?|averages?|avg|median|(sub)?totals?|sum|overall|mittelwert|summe|moyenne|promedio"
)
_STATISTIC = r"s ?e ?m|s ?[ed]|std|std? ?(dev|err)\w*|n|count|min(imum)?|max(imum)?|[ei]c 50"


def plain(name: str) -> str:
    """Normalize a name for comparison: lower case, single spaces, and no invisible characters."""
    seen = name if name.isascii() else "".join(c for c in name if unicodedata.category(c) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", seen).casefold().replace("_", " ").split())


def words(name: str) -> str:
    """Split a name into lower-case words and numbers, so that MeanRate_2 gives "mean rate 2"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d]+|\d+", plain(spaced)))


def unbracketed(name: str) -> str:
    return re.sub(r"[(\[].*?[)\]]", "", name)


def _only(vocabulary: str, name: str) -> bool:
    """Whether a name is just #, or consists of up to four words that match `vocabulary`."""
    return name == "#" or bool(re.fullmatch(rf"(({vocabulary}) ?){{1,4}}", words(name)))


def stimulus_score(name: str) -> int:
    """Score a header: above 0 if it suggests a stimulus, and below 0 if it suggests a response."""
    texts = words(name), words(unbracketed(name))
    found = (n for pattern, n in _SCORES.items() for text in texts if re.search(pattern, text))
    score = next(found, 0)
    # In "impulses per stimulus", the column holds what comes before the "per".
    if score == SURE and is_quotient(name):
        return stimulus_score(_PER.split(name)[0]) or -HINT
    return score


def is_quotient(name: str) -> bool:
    """Whether a header names one thing per another, as "impulses per stimulus" does."""
    return bool(_PER.search(name))


def mentions_error(name: str) -> bool:
    """Whether a header has a word for an error. In "mean ± SEM", only "mean" is looked at."""
    first = re.split(r"±|\+/?-", name)[0]
    is_sign_first = first != name and not first.strip("( ")
    return is_sign_first or bool(re.search(rf"\b({_ERROR}|errors)\b", words(first)))


def says_error(name: str, names: list[str]) -> bool:
    """Whether a header names an error and nothing else, such as "SEM" or "rate SD".

    Its other words must occur in other headers among `names`, unless it ends in a word such as SD.
    """
    if not mentions_error(name):
        return False
    own, others = words(unbracketed(name)), " ".join(other for other in names if name not in other)
    rest = re.sub(rf"\b({_ERROR}|{_FILLER})\b", "", own).split()
    # In the first column, "noise SD" may be the stimulus.
    is_of_any = name != names[0] and own.endswith((" sem", " sd", " std", " err"))
    return is_of_any or set(rest) <= set(words(others).split())


def says_tally(name: str) -> bool:
    """Whether whole numbers under this header are counts or ids, as under "n" or "trial"."""
    is_tally = bool(re.search(r"^n$|\w n$|\bid$", words(unbracketed(name))))
    return is_tally or _only(f"{_REPEAT}|{_SUBJECT}|n|of|sample size|dates?|{_SERIAL}", name)


def says_no_condition(name: str) -> bool:
    """Whether a header, such as "trial" or "date", labels repeats rather than conditions."""
    return _only(f"{_REPEAT}|{_REMARK}|{_SERIAL}", name)


def replicate_stem(name: str) -> str | None:
    """Remove the number from a replicate's header, or return None if it has none.

    "Control:Y2" gives "Control", and "rep 2" gives "".
    """
    found = re.fullmatch(rf"(?:(.*?)[ _:.-]+)?(?:{_REPEAT}|[yr])[ _.#-]*\d+( ?\(.*\))?", name, re.I)
    return found[1] or "" if found else None


def scale_said(name: str) -> str | None:
    """The logarithmic scale that a header names: "log10", "-log10", "dB" or "another base".

    The result is None if it names none.
    """
    text = words(name.replace("LN ", ""))  # in capitals, LN is a local neuron, not a logarithm
    if re.search(r"\bln\b|natural log", text) or re.search(r"(?<!ana)log(2|e\b)", plain(name)):
        return "another base"
    if re.search(r"\b(db(spl|m|v|a)?|spl|decibels?)\b", text):
        return "dB"
    is_log = _LOG.search(text) or re.search(r"10\^\(?[a-z]", name)
    is_negated = _NEGATED_LOG.search(plain(name))
    if (is_log and is_negated) or re.search(r"^p(H|Ca|[EI]C\d*|\[.*)(\b|_|$)|\bND\b", name):
        return "-log10"
    return "log10" if is_log else None


def says_summary(label: str, *, alone: bool = False) -> bool:
    """Whether a label has a word such as Mean, as "WT mean" does.

    With `alone`, the label must be only that word, or that word and a statistic.
    """
    text = words(unbracketed(label) if alone else label)
    if alone:
        return bool(re.fullmatch(rf"(grand )?({_SUMMARY})( ({_STATISTIC}))?", text))
    return text.count(" ") < 4 and bool(re.search(rf"\b({_SUMMARY})\b", text))


def says_statistic(label: str) -> bool:
    """Whether a label is a statistic such as SD or n.

    That is weaker evidence than `says_summary`, since SD is also a strain of rat.
    """
    return bool(re.fullmatch(rf"{_STATISTIC}|standard (error|deviation)", words(label)))
