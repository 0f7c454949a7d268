"""Field records: reading them into the standard columns, checking them and writing tables."""

from deadorgone.records.captures import read_captures
from deadorgone.records.checks import check_records
from deadorgone.records.periods import split_periods
from deadorgone.records.read import read_records
from deadorgone.records.write import write_csv

__all__ = ["check_records", "read_captures", "read_records", "split_periods", "write_csv"]
