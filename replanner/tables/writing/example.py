"""The example that `psvplan init` writes: a small supply base in the coming week."""

from datetime import date, datetime, time, timedelta

from replanner.settings import ProductSettings, RouteSettings
from replanner.tables.writing.output_table import OutputTable

_LIQUID = ProductSettings(port_hours_per_unit=0.01, offshore_hours_per_unit=0.02)
PRODUCTS = {
    "deck": ProductSettings(port_hours_per_unit=0.2, offshore_hours_per_unit=0.3),
    "diesel": _LIQUID,
    "water": _LIQUID,
}
ROUTES = {
    "north": RouteSettings(stops=("P-51", "P-53"), sail_hours=(7.5, 1.2, 7.9)),
    "south": RouteSettings(stops=("Búzios 1", "Búzios 2"), sail_hours=(9, 0.8, 9.4)),
}


def example_tables(today: date) -> list[OutputTable]:
    def at(day: int, hour: int) -> datetime:
        return datetime.combine(today + timedelta(days=day), time(hour))

    orders = [
        ("0101", "P-51", "deck", 12, at(2, 18), None, None),
        ("0102", "P-51", "diesel", 350, at(3, 12), None, None),
        ("0103", "P-53", "deck", 18.5, at(3, 6), "high", None),
        ("0104", "P-53", "water", 300, at(6, 12), None, None),
        ("0105", "P-53", "deck", 8, at(7, 12), None, "yes"),
        ("0106", "P-51", "deck", 30, at(6, 18), None, None),
        ("0107", "Búzios 1", "deck", 22, at(4, 12), None, None),
        ("0108", "Búzios 1", "diesel", 400, at(4, 18), None, None),
        ("0109", "Búzios 2", "water", 250, at(5, 12), None, None),
        ("0110", "Búzios 2", "deck", 15, at(2, 12), None, None),
        ("0111", "Búzios 2", "deck", 26, at(7, 18), None, None),
        ("0112", "Búzios 1", "diesel", 1500, at(7, 18), None, None),
    ]
    vessels = [
        ("Albatroz", 60, 900, 600, at(1, 6)),
        ("Fragata", 45, 700, 500, at(2, 6)),
        ("Petrel", 70, None, 800, at(4, 6)),
    ]
    legs = [
        (name, sequence, *leg)
        for name, route in ROUTES.items()
        for sequence, leg in enumerate(zip((*route.stops, "port"), route.sail_hours, strict=True), 1)
    ]
    windows = [
        ("N1", "north", at(1, 14), 14, "Quay 1"),
        ("S1", "south", at(2, 8), 14, "Quay 2"),
        ("N2", "north", at(4, 14), 14, "Quay 1"),
        ("S2", "south", at(5, 8), 14, "Quay 2"),
    ]
    order_header = ("order", "installation", "product", "quantity", "due", "priority", "backload")
    return [
        OutputTable("orders", order_header, orders),
        OutputTable("vessels", ("vessel", "deck", "diesel", "water", "eta"), vessels),
        OutputTable("routes", ("route", "sequence", "installation", "sail_hours"), legs),
        OutputTable("windows", ("trip", "route", "opens", "hours", "berth"), windows),
    ]
