"""One trip's manifest as a file of its own."""

import re
import unicodedata

from replanner.reports import PlanDocument, TripEntry
from replanner.tables.writing.delimited import csv_text
from replanner.tables.writing.plan_tables import PlanTables

_LONGEST_NAME = 60


def manifest_csv(plan: PlanDocument, trip: TripEntry, *, decimal_comma: bool = False) -> str:
    return csv_text(PlanTables(plan).manifest(trip), decimal_comma=decimal_comma)


def file_name(trip: str, version: int | None = None) -> str:
    """A manifest's file name, safe in an HTTP header and on any file system."""
    unaccented = unicodedata.normalize("NFKD", trip).encode("ascii", "ignore").decode()
    words = "-".join(re.findall(r"\w+", unaccented))[:_LONGEST_NAME]
    return "-".join(filter(None, ("manifest", words, f"plan-{version}" if version else ""))) + ".csv"
