"""Numbers and times mean what their writer meant, or are refused."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replanner.errors import InputError
from replanner.times import parse_time
from tests.replanner.tables.sample_tables import orders_with, read, saved


@pytest.mark.parametrize(
    "cell",
    [
        *("1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\xa0234,50", "1\u202f234.5", "1\u2009234,5"),
        *("1'234.5", "+1234.500", "1,2345E+03", "R$ 1.234,50", "1 234,50 kr"),
    ],
)
def test_a_number_reads_the_same_in_every_form(tmp_path, cell):
    assert orders_with(tmp_path, "quantity", cell) == [1234.5]


@pytest.mark.parametrize(
    ("example", "stated", "value"),
    [
        ("2,5", None, 1234),
        ("2.5", None, 1.234),
        ("1.000.000", None, 1234),
        ("7", "comma", 1234),
        ("7", "point", 1.234),
    ],
)
def test_another_cell_or_the_option_settles_a_number(tmp_path, example, stated, value):
    assert orders_with(tmp_path, "quantity", "1.234", example, decimal=stated)[0] == value


@pytest.mark.parametrize(
    ("column", "cells", "stated", "message"),
    [
        ("quantity", ["1.234"], {}, "could be 1.234 or 1234: give --decimal point .* tables.decimal"),
        ("quantity", ["1,234", "2,5", "2.5"], {}, "the column has both '2,5' and '2.5'"),
        ("quantity", ["1.234", "2.5"], {"decimal": "comma"}, "comma was stated but the column has '2.5'"),
        *(
            ("quantity", [cell], {}, "is not a number")
            for cell in ("1.23.4", "12 34", "1e999", "nan", "4 t", "٣")
        ),
        ("quantity", ["#DIV/0!"], {}, "is a spreadsheet's error"),
        ("due", ["03/04/2027 08:00"], {}, "3 April or 4 March: give --dates day-first .* tables.dates"),
        ("due", ["03/04/2027", "13/04/2027", "04/13/2027"], {}, "the column has both"),
        ("due", ["2027-01-04 08:00"], {"timezone": None}, "no time zone: give --timezone .* tables.timezone"),
        (
            "due",
            ["31.10.2027 02.30"],
            {"timezone": "Europe/Oslo"},
            "comes twice.*--repeated-hour.*repeated_hour",
        ),
        ("due", ["28.03.2027 02.30"], {"timezone": "Europe/Oslo"}, "never comes in Europe/Oslo"),
        ("due", ["30/02/2027"], {}, "is not a day of the calendar"),
        ("due", ["2027-01-04 25:00"], {}, "is not a time of day"),
        ("due", ["08:00"], {}, "has no date"),
        *(("due", [cell], {}, "is not a date") for cell in ("74", "soon", "2027-01-04 08:00 CET", "12345")),
        ("order", ["1,23457E+11"], {}, "has lost digits"),
        ("order", ["A\x1b[2J"], {}, r"'A\\x1b\[2J' must not be blank, or contain control"),
        ("priority", ["1.5"], {}, "neither a whole number nor"),
        ("backload", ["maybe"], {}, "neither yes nor no"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_remedy(tmp_path, column, cells, stated, message):
    with pytest.raises(InputError, match=f"orders.csv, row 2, column '{column}': .*{message}"):
        orders_with(tmp_path, column, *cells, **stated)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-14T08:00:00", "2027-01-14 08:00", "2027/1/14 8:00", "2027-01-14T07:00:00.000Z"),
        *(
            "2027-01-14 04:00 -03:00",
            "2027-01-14 07:00 UTC",
            "14/01/2027 08:00",
            "14-01-2027 8h",
            "14/1/27 8h00",
        ),
        *(
            "14.01.2027 08.00",
            "14.01.27 kl. 08:00",
            "1/14/2027 8:00 AM",
            "14-Jan-27 08:00",
            "Jan 14, 2027 8am",
        ),
        *(
            "14. januar 2027 08.00",
            "quinta-feira, 14 de janeiro de 2027 às 08:00",
            "46401.3333",
            "46401,33333333",
        ),
    ],
)
def test_a_time_reads_the_same_in_every_form(tmp_path, cell):
    assert orders_with(tmp_path, "due", cell, timezone="Europe/Oslo") == [parse_time("2027-01-14T07:00Z")]


@pytest.mark.parametrize(
    ("cells", "stated", "time"),
    [
        (["03/04/2027 08:00", "13/04/2027"], {}, "2027-04-03T08:00Z"),
        (["03/04/2027 08:00", "04/13/2027"], {}, "2027-03-04T08:00Z"),
        (["03/04/2027 08:00"], {"dates": "month-first"}, "2027-03-04T08:00Z"),
        (["04.01.2027 08.00"], {}, "2027-01-04T08:00Z"),
        (["04/04/2027 12:30 AM"], {}, "2027-04-04T00:30Z"),
        (["2027-01-04"], {"timezone": "America/Sao_Paulo"}, "2027-01-05T02:59:59Z"),
        (["46391"], {}, "2027-01-04T23:59:59Z"),
        (["46391", "46391.5"], {}, "2027-01-04T00:00Z"),
        (["2027-01-04 24:00"], {}, "2027-01-05T00:00Z"),
        (["2027-10-31 02:30"], {"timezone": "Europe/Oslo", "repeated_hour": "first"}, "2027-10-31T00:30Z"),
        (["2027-10-31 02:30"], {"timezone": "Europe/Oslo", "repeated_hour": "second"}, "2027-10-31T01:30Z"),
        (["31/12/9999"], {"timezone": "America/Sao_Paulo"}, "9999-12-30T02:59:59Z"),
    ],
)
def test_a_deadline_comes_to_the_right_instant(tmp_path, cells, stated, time):
    assert orders_with(tmp_path, "due", *cells, **stated)[0] == parse_time(time)


@pytest.mark.parametrize(
    "table",
    [
        "Viagem;Rota;Data;Hora;Horas\nT;north;14/01/2027;22:00;8",
        "Viagem;Rota;Data;Início;Fim\nT;north;14/01/2027;22h;06h",
        "Dato;Tur;Rute;Fra;Til\n14.01.2027;T;north;22.00;06.00",
        "Opens time;trip;route;Opens date;hours\n22:00;T;north;2027-01-14 00:00;8:00",
        "trip;route;opens;closes\nT;north;2027-01-14 22:00;2027-01-15 06:00",
    ],
)
def test_a_window_may_have_its_date_and_times_in_several_columns(tmp_path, table):
    [fact] = read(saved(tmp_path, {"windows": table})).facts
    assert (fact.data.opens, fact.data.hours) == (parse_time("2027-01-14T22:00Z"), 8)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    minutes=st.lists(st.integers(0, 525_600), min_size=1, max_size=4),
    form=st.sampled_from(["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y %H.%M", "%Y-%m-%d %H:%M"]),
    zone=st.sampled_from(["Europe/Oslo", "America/Sao_Paulo", "America/Chicago"]),
)
def test_with_no_option_a_column_of_times_is_read_rightly_or_not_at_all(
    tmp_path_factory, minutes, form, zone
):
    times = [datetime(2027, 1, 1, tzinfo=UTC) + timedelta(minutes=each) for each in minutes]
    cells = [time.astimezone(ZoneInfo(zone)).strftime(form) for time in times]
    try:
        assert orders_with(tmp_path_factory.mktemp("times"), "due", *cells, timezone=zone) == times
    except InputError as refusal:
        assert "--dates" in str(refusal) or "--repeated-hour" in str(refusal)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    thousandths=st.lists(st.integers(0, 10**4) | st.integers(0, 10**10), min_size=1, max_size=4),
    marks=st.sampled_from([(",", "."), (".", ","), ("\xa0", ","), ("", ","), ("", ".")]),
)
def test_with_no_option_a_column_of_numbers_is_read_rightly_or_not_at_all(
    tmp_path_factory, thousandths, marks
):
    numbers, signs = [each / 1000 for each in thousandths], dict(zip(b",.", marks, strict=True))
    cells = [f"{number:,}".removesuffix(".0").translate(signs) for number in numbers]
    try:
        assert orders_with(tmp_path_factory.mktemp("numbers"), "quantity", *cells) == numbers
    except InputError as refusal:
        assert "--decimal" in str(refusal)
