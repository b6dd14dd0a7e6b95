"""What the words of a header or a label say."""

import re
import unicodedata

_ERROR = re.compile(
    r"\b(s ?e ?m|s ?[ed]|std|std?(dev|err)|[xy]?err(or)?s?|dev(iation)?|ci|cv|var(iance)?"
    r"|sigma|\u03c3|iqr|uncertainty|lower|upper|p val(ue)?)\b"
)
_REPEAT = r"rep(licate|eat|etition)?s?|trials?|sweeps?|runs?|exp(t|eriment)?s?"
_SERIAL = r"id|no|nr|num(ber)?|index|idx|row|obs(ervation)?|order|unnamed( \d+)?"
_SUBJECT = r"(cell|neuron|animal|subject|rat|slice|well|plate|sample|roi)s?|mouse|mice|fly|flies"
_REMARK = r"dates?|time(stamp)?|file( ?name)?|notes?|comments?|remarks?"
_STIMULUS = re.compile(r"stim|\bconc|dilution|dose|intensity|contrast|inject|luminance|agonist")
_RESPONSE = re.compile(r"\bresp\b|response|^(?!input|presyn).*(spike|firing)|\b[dδ] ?f f")
_LIKELY_STIMULUS = re.compile(r"\b(input|light|level|x|^h)\b")
_MOLAR = re.compile(r"^\[.+\]|(?<!\d )(\b|_)[pnuµμm]?M\b")  # but not "10 µM TTX"
_LIKELY_RESPONSE = re.compile(
    r"\b(rate|freq\w*|hz|mean|peak|amplitude|signal|output|effect|activity|inhibition|y)\b"
)
_LOG = re.compile(r"\b((neg|minus)?log(?!ic|ist|ge|norm| ?spac)|lg\b|exponent\b)")
_NEGATED_LOG = re.compile(r"(^|[\s(\[])[-\N{MINUS SIGN}\N{EN DASH}] ?l|(neg\w*|minus) ?l")
_SUMMARY = (
    r"means?|averages?|avg|median|(sub)?totals?|sum|overall|mittelwert|summe|moyenne|promedio"
)
_STATISTIC = r"s ?e ?m|s ?[ed]|std|std? ?(dev|err)\w*|n|count|min(imum)?|max(imum)?|[ei]c 50"


def plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def words(name: str) -> str:
    """Such as "mean rate 2" for MeanRate_2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d]+|\d+", plain(spaced)))


def _only(vocabulary: str, name: str) -> bool:
    if not words(name):
        return name == "#"
    return bool(re.fullmatch(rf"(({vocabulary}) ?){{1,4}}", words(name)))


def says_error(name: str) -> bool:
    """In "mean ± SEM" the first part counts."""
    first = re.split(r"±|\+/?-", name)[0]
    return bool(name) and (not first.strip("( ") or bool(_ERROR.search(words(first))))


def says_bookkeeping(name: str) -> bool:
    """Whether whole numbers under this header would count or number things."""
    outside = words(re.sub(r"[(\[].*?[)\]]", "", name))
    is_tally = bool(re.search(r"^n$|\w n$|\bid$", outside))
    return is_tally or _only(f"{_REPEAT}|{_SUBJECT}|n|of|sample size|dates?|{_SERIAL}", name)


def says_no_condition(name: str) -> bool:
    """Whether labels under this header tell repeats apart, rather than conditions."""
    return _only(f"{_REPEAT}|{_REMARK}|{_SERIAL}", name)


def replicate_stem(name: str) -> str | None:
    """What is left of a numbered replicate: "Control" of Control:Y2, and "" of rep 2."""
    found = re.fullmatch(rf"(?:(.*?)[ _:.-]+)?(?:{_REPEAT}|[yr])[ _.#-]*\d+( ?\(.*\))?", name, re.I)
    return found[1] or "" if found else None


def leaning(name: str) -> int:
    """2 for a stimulus, -2 for a response, and 1 or -1 for what is more often one."""
    text = words(name)
    is_stimulus, is_response = bool(_STIMULUS.search(text)), bool(_RESPONSE.search(text))
    if is_stimulus or is_response:
        return 2 * (is_stimulus - is_response)
    is_likely = _LIKELY_STIMULUS.search(text) or _MOLAR.search(name)
    return bool(is_likely) - bool(_LIKELY_RESPONSE.search(text))


def scale_said(name: str) -> str | None:
    """The logarithm that a header speaks of, which may be none that `scale` takes."""
    text = words(name)
    if re.search(r"\bln\b|natural log", text) or re.search(r"log(2|e\b)", plain(name)):
        return "another base"
    if re.search(r"\b(db(spl|m|v|a)?|spl|decibels?)\b", text):
        return "dB"
    is_log = _LOG.search(text) or re.search(r"10\^\(?[a-z]", name)
    is_negated = _NEGATED_LOG.search(plain(name))
    if (is_log and is_negated) or re.search(r"^p(H|Ca|[EI]C\d*|\[.*)(\b|_|$)|\bND\b", name):
        return "-log10"
    return "log10" if is_log else None


def says_summary(label: str, *, alone: bool) -> bool:
    """Whether a label is a word like Mean or, unless `alone`, holds one: "WT mean"."""
    text = words(label)
    if alone:
        return bool(re.fullmatch(rf"(grand )?({_SUMMARY})( ({_STATISTIC}))?", text))
    return text.count(" ") < 4 and bool(re.search(rf"\b({_SUMMARY})\b", text))


def says_statistic(label: str) -> bool:
    """Such as SD, which can also be a strain of rat."""
    return bool(re.fullmatch(rf"{_STATISTIC}|standard (error|deviation)", words(label)))
