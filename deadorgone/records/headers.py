"""Our names for columns, and the headers that stand for them or resemble them."""

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher

from deadorgone.errors import RecordsError
from deadorgone.records.cells import header_key
from deadorgone.records.phrases import quote, series

STANDARD = ["id", "population", "sex", "first_age", "last_age", "fate", "immigrant", "expert"]
OPTIONAL = ["gone_by_age", "min_first_age", "max_first_age", "spell"]
DATES = ["birth_date", "first_date", "last_date", "gone_by_date"]
DATED = {"first_date", "last_date", "date", "gone_by_date", "death_date"}  # these need a birth
BIRTH_BOUNDS = ["earliest_birth_date", "latest_birth_date"]
DOUBTS = [*BIRTH_BOUNDS, "min_first_age", "max_first_age", "age_error"]  # about an animal's age
EVENTS = ["event", "date", "age"]
FIELDS = list(dict.fromkeys(STANDARD + OPTIONAL + DATES + DOUBTS + EVENTS + ["death_date", "seen"]))

DRYAD_HEADERS = {"first_age": "xti", "last_age": "xli", "dead": "dead", "cens": "cens"}
DRYAD_OPTIONAL = {"population": "loc", "immigrant": "im", "expert": "outmigr"}
BASTA_HEADERS = {"first_date": "entrydate", "last_date": "departdate", "fate": "departtype"}

# Headers that can mean nothing else.
SYNONYMS = {
    "earliest_birth_date": "(earliest|min)birth(date)?|birth(date)?(earliest|min)",
    "latest_birth_date": "(latest|max)birth(date)?|birth(date)?(latest|max)",
    "age_error": "(age|firstage|birth|birthdate)error(in)?(days|weeks|months|years)?",
    "death_date": "dateofdeath",
    "seen": "present|detected|observed|sighted",
}

# Headers that probably mean a column which we would otherwise take to be absent.
FIRST = "first|1st|entry|enter|start|initial|arriv|captur|marking|marked|tagg|ringing|collar"
LAST = "last|exit|end|final|depart|death"
ENTRY = "t?(entry|enter|entered|start|begin)(time|t)?|time(in|1|0|start|entry)|t0|(left)?trunc.*"
LOOKALIKES = {
    "id": "(animal|anim|individual|ind).*id|name|animal|individual",
    "population": "pop|popn|population.+",
    "sex": "gender|sex.+",
    "first_age": f"({FIRST}).*age.*|age.*({FIRST}).*|agein|first(seen|sight.*|obs.*)?|{ENTRY}",
    "last_age": f"({LAST}).*age.*|age.*({LAST}).*|ageout|age|last|exit|t?stop|time2?|lifespan",
    "fate": "status|outcome|fate.+|(depart|exit)type|dead|died",
    "immigrant": "imm?|imm?[ie]g.*|.*immigr.*|migrant|entry(type|code)|origin|native|resident",
    "expert": "expert.+",
    "birth_date": "dob|born|birth.*|dateofbirth",
    "first_date": f"({FIRST}).*(date|year).*|(date|year).*({FIRST}).*|datein",
    "last_date": f"({LAST}).*(date|year|seen).*|(date|year).*({LAST}).*|dateout|died|dod",
    "death_date": "died|dod|death|deceased|(date|year).*(death|died)|(death|died).*(date|year|on)",
    "gone_by_age": "goneby.*|(age)?(next(visit|check|survey|census)|first(miss|absent|notseen)).*",
    "min_first_age": "(min|minimum|lower)age|age(min|minimum|lower)|firstage(min|lower)",
    "age_error": "(age|birth|dob).*(err|accuracy|precision|uncertainty|plusminus).*",
}


def known_headers(columns: Mapping[str, str | None]) -> set[str]:
    """The keys by which a header row is recognised."""
    if unknown := [name for name in columns if name not in FIELDS]:
        raise RecordsError(
            f"columns (--column) has no use for {series(map(quote, unknown))}. Our name comes "
            f"first and your header second, as in {column_option('sex', 'Gender')}. Ours are "
            f"{', '.join(FIELDS)}."
        )
    others = (DRYAD_HEADERS | DRYAD_OPTIONAL | BASTA_HEADERS).values()
    return {header_key(name) for name in [*FIELDS, *others, *columns.values()] if name} - {""}


def column_option(name: str, header: object) -> str:
    if header is None:
        return f'columns={{"{name}": None}} (--column {name}=)'
    flag = f"{name}={header}"
    flag = flag if re.fullmatch(r"[\w=.-]+", flag) else repr(flag)
    return f'columns={{"{name}": "{repr(str(header))[1:-1]}"}} (--column {flag})'


def key_for(role: str, keys: Iterable[str]) -> str:
    """The key under which to look for a field: its own, or a synonym that the table has."""
    own, keys = header_key(role), list(keys)
    if own in keys or role not in SYNONYMS:
        return own
    return next((key for key in keys if re.fullmatch(SYNONYMS[role], key)), own)


def lookalike(roles: list[str], headers: Iterable[object]) -> tuple[str, object]:
    """The field and header that are most alike, or no header if none comes close."""
    best: tuple[float, str, object] = (0.8, roles[0], None)
    for header in headers:
        key = header_key(header)[:60]
        for role in (role for role in roles if role in LOOKALIKES):
            score = SequenceMatcher(None, key, header_key(role)).ratio()
            # 'emigrant' is one letter off, and the opposite.
            score = 0 if key.startswith("emigra") or role in OPTIONAL else score
            score += bool(re.fullmatch(LOOKALIKES[role], key))
            if score > best[0]:
                best = (score, role, header)
    return best[1:]
