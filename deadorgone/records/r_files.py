"""R's own files: one data frame in an .rds, or any number of objects in an .RData."""

import bz2
import datetime
import gzip
import io
import lzma
import re
import warnings
import zlib
import zoneinfo
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.limits import LIMITS, check_size
from deadorgone.records.phrases import option, quote, series
from deadorgone.records.table import Table, find_header

R_MARK = re.compile(rb"(RD[XA][23]\n)?(X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n)")
PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}


class _Frame(NamedTuple):
    columns: Mapping[str, Any]
    row_names: Any


class _Duration(NamedTuple):
    numbers: Any
    unit: str


def unpacked(data: bytes, source: str) -> bytes:
    """The bytes without gzip, bzip2 or xz compression, any of which R may have used."""
    for mark, packing in PACKINGS.items():
        if data.startswith(mark):
            try:
                data = packing.open(io.BytesIO(data)).read(LIMITS["bytes"] + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise RecordsError(f"{source} is damaged ({error}). Save it again.") from None
            check_size(f"{source}, unpacked,", bytes=len(data))
            break
    return data


def is_r_file(data: bytes) -> bool:
    return R_MARK.match(data) is not None


def table_from_r(
    data: bytes, source: str, known: Collection[str], wanted: str | None, encoding: str | None
) -> Table:
    """Read the named data frame, or else the only one with a header that we know."""
    notes: list[str] = []
    frames = dict(_frames(_load(data, source, encoding, notes), ""))
    if not frames:
        raise RecordsError(
            f"{source} holds no data frame. In R, save the records by "
            'saveRDS(as.data.frame(x), "records.rds").'
        )
    names = [name for name, frame in frames.items() if find_header([[*frame.columns]], known)[0]]
    names = (names or list(frames)) if wanted is None else [wanted]
    if len(names) > 1 or names[0] not in frames:
        if list(frames) == [""]:
            raise RecordsError(f"{source} holds one data frame. Leave sheet (--sheet) out.")
        which = "several that may hold the records" if wanted is None else f"no {quote(wanted)}"
        names = names if wanted is None else list(frames)
        raise RecordsError(
            f"Among its data frames, {source} has {which}. Choose from "
            f"{series(map(quote, names), limit=30)}, as in {option('sheet', names[0])}."
        )
    name = names[0]
    table = _table(frames[name], f"{source}, data frame {quote(name)}," if name else source)
    table.notes += notes if wanted is None else []
    table.how.insert(0, "an R data frame" + (f", {quote(name)}" if name else ""))
    if wanted is None and (others := [quote(other) for other in frames if other != name]):
        table.notes.append(
            f"Only {quote(name)} was read: no header of records was found in {series(others)}."
        )
    return table


def _load(data: bytes, source: str, encoding: str | None, notes: list[str]) -> dict[str, Any]:
    """The lists and data frames by name. A workspace's other objects are not even converted."""
    import rdata  # it only parses: nothing in the file is run

    constructors = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": lambda columns, attrs: _Frame(columns, attrs["row.names"]),
        "Date": lambda days, _: _moments(np.floor(_floats(days)) * 86_400, "UTC"),
        "POSIXct": lambda seconds, attrs: _moments(seconds, [*attrs.get("tzone", []), ""][0]),
        "difftime": lambda numbers, attrs: _Duration(numbers, str(attrs["units"][0])),
    }
    remedy = 'In R, save the records alone by saveRDS(as.data.frame(x), "records.rds").'
    is_workspace, objects = data.startswith(b"RD"), {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of classes such as tbl_df, read as what they extend
        try:
            parsed = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds")
            usual = encoding or parsed.extra.encoding or "UTF-8"
            convert = rdata.conversion.SimpleConverter(constructors, default_encoding=usual).convert
            if not is_workspace:
                return {"": convert(parsed)}
            link: Any = parsed.object
            while link.info.type.name == "LIST":
                name, (thing, link) = str(convert(link.tag)), link.value
                try:
                    objects[name] = convert(thing) if thing.info.type.name == "VEC" else None
                except Exception:
                    notes.append(f"The R object {quote(name)} cannot be read, and is passed over.")
        except Exception as error:  # the library has no error class of its own
            raise RecordsError(
                f"{source} is damaged, or holds an R object that cannot be read ({quote(error)}). "
                + remedy
            ) from None
    return objects


def _frames(thing: Any, name: str) -> Iterator[tuple[str, _Frame]]:
    """The data frames, with those inside named lists as R would address them: study$lions."""
    if isinstance(thing, _Frame) and isinstance(thing.columns, Mapping):
        yield name, thing
    elif isinstance(thing, dict) and "terms" not in thing:  # a fitted model keeps its data
        for key, inner in thing.items():
            yield from _frames(inner, f"{name}${key}" if name else str(key))


def _floats(numbers: Any) -> np.ndarray:
    floats = np.ma.filled(np.ma.asarray(numbers).astype(float), np.nan)
    return np.where(np.isfinite(floats), floats, np.nan)  # R's NA is a NaN that NumPy warns of


def _moments(seconds: Any, zone: str) -> pd.Series:
    """Clock times in the column's zone or, as in R, in this computer's if it names none."""
    clock = zoneinfo.ZoneInfo(zone) if zone else None
    index, distinct = pd.factorize(_floats(seconds))
    epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    moments = [(epoch + datetime.timedelta(seconds=s)).astimezone(clock) for s in distinct]
    return pd.to_datetime(pd.Series([*(m.replace(tzinfo=None) for m in moments), None]).take(index))


def _table(frame: _Frame, source: str) -> Table:
    names = frame.row_names
    size = abs(int(names[1])) if np.ma.is_masked(names) else len(names)
    check_size(source, rows=size, columns=len(frame.columns))
    columns = {str(name): _column(cells, size) for name, cells in frame.columns.items()}
    if np.asarray(names).dtype.kind == "U" and "id" not in map(str.lower, columns):
        columns = {"id": pd.Series(names, dtype=object), **columns}
    kept = {name: column for name, column in columns.items() if column is not None}
    table = Table(source, list(kept), list(kept.values()), np.arange(1, size + 1), from_file=False)
    table.has_serial_days = False
    for name, cells in frame.columns.items():
        if isinstance(cells, _Duration):
            table.notes.append(f"{quote(name)} is a difftime, and is read in {cells.unit}.")
    if others := [quote(name) for name in columns if name not in kept]:
        table.notes.append(f"Columns that hold lists or matrices are not read: {series(others)}.")
    return table


def _column(cells: Any, size: int) -> pd.Series | None:
    cells = cells.numbers if isinstance(cells, _Duration) else cells
    if isinstance(cells, pd.Series | pd.Categorical):
        return pd.Series(cells).reset_index(drop=True)
    if not isinstance(cells, np.ndarray) and not hasattr(cells, "dims"):
        return None
    cells = np.asanyarray(cells)
    if cells.size != size:  # scale() gives a matrix of one column, which will do
        return None
    cells = cells.reshape(size)
    if cells.dtype.kind == "b" and np.ma.is_masked(cells):
        return pd.Series(pd.arrays.BooleanArray(np.ma.getdata(cells), np.ma.getmaskarray(cells)))
    if cells.dtype.kind == "f" or np.ma.is_masked(cells):
        with np.errstate(invalid="ignore"):
            return pd.Series(np.ma.filled(cells.astype(float), np.nan) + 0.0)
    return pd.Series(np.asarray(cells).tolist())
