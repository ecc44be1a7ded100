"""One trip's manifest as a file of its own."""

import re
import unicodedata

from replanner.shapes import PlanDocument, TripEntry
from replanner.writers.delimited import csv_text
from replanner.writers.plan_pages import PlanPages

_LONGEST_NAME = 60


def manifest_csv(plan: PlanDocument, trip: TripEntry, *, decimal_comma: bool = False) -> str:
    return csv_text(PlanPages(plan).manifest(trip), decimal_comma=decimal_comma)


def file_name(trip: str, version: int | None = None) -> str:
    """Safe in a header and on any file system."""
    unaccented = unicodedata.normalize("NFKD", trip).encode("ascii", "ignore").decode()
    words = "-".join(re.findall(r"\w+", unaccented))[:_LONGEST_NAME]
    return "-".join(filter(None, ("manifest", words, f"plan-{version}" if version else ""))) + ".csv"
