"""Fetches Apache Kafka's jars once, and makes the Java commands that run them."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

POM = Path(__file__).with_name("pom.xml")


class KafkaUnavailableError(RuntimeError):
    """Kafka cannot be fetched or started. The message says why."""


def missing_tools() -> str | None:
    """What to install before Kafka can run here, if anything."""
    if shutil.which("java") and (_cache().is_dir() or shutil.which("mvn")):
        return None
    return "Apache Kafka needs Java 17 or later and Maven: apt-get install default-jre-headless maven"


def java_command(main_class: str, *arguments: str, heap_mb: int = 128) -> list[str]:
    # These options trade peak speed for a quick start and little memory.
    options = [f"-Xmx{heap_mb}m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"]
    return ["java", *options, "-cp", f"{_fetched()}/*", main_class, *arguments]


def _cache() -> Path:
    root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return root / "psvplan" / f"kafka-{hashlib.sha256(POM.read_bytes()).hexdigest()[:12]}"


def _fetched() -> Path:
    if advice := missing_tools():
        raise KafkaUnavailableError(advice)
    cache = _cache()
    if not cache.is_dir():
        print(f"Fetching Apache Kafka with Maven into {cache} (once, about 60 MB)", file=sys.stderr)
        _fetch(cache)
    return cache


def _fetch(cache: Path) -> None:
    """Fetch the jars into `cache` atomically, so that an interrupted or concurrent fetch does no harm."""
    cache.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache.parent) as scratch:
        jars = Path(scratch, "jars")
        goal = ["dependency:copy-dependencies", f"-DoutputDirectory={jars}"]
        maven = subprocess.run(["mvn", "-B", "-q", "-f", str(POM), *goal], capture_output=True, text=True)
        if maven.returncode:
            raise KafkaUnavailableError(f"Maven could not fetch Kafka:\n{maven.stdout}{maven.stderr}")
        try:
            jars.rename(cache)
        except OSError:
            if not cache.is_dir():
                raise
