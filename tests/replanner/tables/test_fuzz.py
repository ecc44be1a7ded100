"""Whatever a file holds, a reader gives a result or an InputError. FUZZ_ROUNDS makes the run longer."""

import io
import os
import random
import re
from contextlib import suppress
from zipfile import ZipFile

import pytest

import replanner
from daemon.cli.shared.event_files import read_events
from replanner.errors import InputError
from replanner.events import encode
from replanner.events.decoding import decode
from replanner.times import parse_time
from tests.replanner.tables import test_svpp
from tests.replanner.tables.sample_tables import SETTINGS, TABLES, as_csv, read, workbook_of
from tests.replanner.tables.test_plain import NORWEGIAN, PORTUGUESE, UNCONFIGURED

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "100"))
NOW = parse_time("2027-01-04T00:00Z")
TOKENS = [
    *(
        "",
        " ",
        '"',
        "\n",
        "\r",
        ",",
        ";",
        "\t",
        "[",
        "]",
        "[]",
        "-",
        "-1",
        "0",
        "9" * 400,
        "1e308",
        "1e-400",
        "nan",
    ),
    *(
        "\0",
        "\x1a",
        "\x1b",
        "\ufeff",
        "\u2028",
        "²",
        "٣",
        "ß",
        "İ",
        "😀",
        "sep=|\n",
        "=1+1",
        "#N/A",
        "port",
        "total",
    ),
    *(
        "0000-00-00",
        "0001-01-01 00:00",
        "9999-12-31 24:00",
        "31/12/9999",
        "29/02/27",
        "99999",
        "24:00",
        "99:99",
    ),
    *(
        "2027-03-28 02:30",
        "2027-01-01T00:00+99:99",
        "cancelled",
        "order",
        "vessel",
        "capacity",
        "closes",
        "x" * 300,
    ),
]


def mutated(data, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        fields = [match.span() for match in re.finditer(rb'[^,;\t\n"<>]+', data)] or [(0, 0)]
        start, end = chance.choice(fields)
        at = chance.randint(start, end)
        token = chance.choice([chance.choice(TOKENS).encode(), data[slice(*chance.choice(fields))]])
        data = chance.choice(
            [
                *[data[:start] + token + data[end:]] * 4,
                data[:at] + token + data[at:],
                data[:at] + chance.randbytes(2) + data[at + 1 :],
                data[:at] + data[at + chance.randint(1, 30) :],
                data[:at],
            ]
        )
    return data


def survivals(attempt, rounds=ROUNDS):
    """Some files must be read and some refused, or the mutations test little."""
    read_count = 0
    for seed in range(rounds):
        with suppress(InputError):
            attempt(random.Random(seed))
            read_count += 1
    assert 0 < read_count < rounds


def damage(folder, files, chance):
    victim = chance.choice(sorted(files))
    for name, text in files.items():
        (folder / name).write_bytes(mutated(text.encode(), chance) if name == victim else text.encode())


def read_as_events(path, chance):
    """What a table's reader passes, the daemon's decoder must pass too."""
    settings = chance.choice([SETTINGS, UNCONFIGURED])
    tables = read(path, settings, timezone=chance.choice(["Europe/Oslo", "America/Sao_Paulo"]))
    if tables.holds and tables.routes and tables.products:
        configured = type(settings)(products=tables.products, routes=settings.routes | tables.routes)
        configured.__dict__["installation_names"] = (
            configured.installation_names | settings.installation_names
        )
        for fact in tables.facts:
            try:
                assert decode(encode(fact.at(NOW)).encode(), configured, None).data == fact.data
            except InputError as error:
                pytest.fail(f"{fact.where}: {error}")


@pytest.mark.parametrize(
    "tables", [{name: as_csv(rows) for name, rows in TABLES.items()}, PORTUGUESE, NORWEGIAN]
)
def test_plain_tables(tmp_path, tables):
    def attempt(chance):
        damage(tmp_path, {f"{name}.csv": text for name, text in tables.items()}, chance)
        read_as_events(tmp_path, chance)

    survivals(attempt)


def test_the_svpp_layout(tmp_path):
    def attempt(chance):
        damage(tmp_path, test_svpp.TABLES, chance)
        replanner.read(tmp_path)

    survivals(attempt)


def test_workbooks(tmp_path):
    workbook_of().save(intact := io.BytesIO())
    path = tmp_path / "base.xlsx"

    def attempt(chance):
        with ZipFile(intact) as source, ZipFile(path, "w") as copy:
            victim = chance.choice([name for name in source.namelist() if name.startswith("xl/")] + [None])
            for name in source.namelist():
                copy.writestr(
                    name, mutated(source.read(name), chance) if name == victim else source.read(name)
                )
        if victim is None:
            path.write_bytes(mutated(intact.getvalue(), chance))
        read_as_events(path, chance)

    survivals(attempt, ROUNDS // 3)


@pytest.mark.parametrize(
    "text", ['{"id": "a", "data": {"x": [1]}}\n{"id": "b"}\n', '[{"id": "a"},\n {"id": "b"}]']
)
def test_files_of_events(tmp_path, text):
    def attempt(chance):
        damage(tmp_path, {"events.jsonl": text}, chance)
        assert not any(b"\n" in event for event in read_events(tmp_path / "events.jsonl").values())

    survivals(attempt)
