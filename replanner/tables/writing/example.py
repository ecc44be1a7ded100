"""The example that `psvplan init` writes: a small supply base in the coming week."""

from datetime import date, datetime, time, timedelta

from replanner.settings import ProductSettings, Settings
from replanner.tables.writing.output_table import OutputTable

_LIQUID = ProductSettings(port_hours_per_unit=0.01, offshore_hours_per_unit=0.02)
_POSITIONS = {
    "P-51": (-22.63, -40.09),
    "P-53": (-22.42, -39.96),
    "P-52": (-21.9, -39.74),
    "Búzios 1": (-24.55, -42.45),
    "Búzios 2": (-24.69, -42.51),
    "Tupi": (-25.45, -42.75),
}
SETTINGS = Settings.model_validate(
    {
        "products": {
            "deck": ProductSettings(port_hours_per_unit=0.2, offshore_hours_per_unit=0.3),
            "diesel": _LIQUID,
            "water": _LIQUID,
        },
        "ports": {"Macaé": {"position": (-22.39, -41.77)}},
        "installations": {name: {"position": position} for name, position in _POSITIONS.items()},
        "routes": {
            "north": {"stops": ("P-51", "P-53", "P-52")},
            "south": {"stops": ("Búzios 1", "Búzios 2", "Tupi")},
        },
        "prices": {"fuel_per_tonne": 650},
        "planning": {"itineraries": "route"},
    }
)


def example_tables(today: date) -> list[OutputTable]:
    def at(day: int, hour: int) -> datetime:
        return datetime.combine(today + timedelta(days=day), time(hour))

    orders = [
        ("0101", "P-51", "deck", 12, at(2, 18), None, None),
        ("0102", "P-51", "diesel", 350, at(3, 12), None, None),
        ("0103", "P-53", "deck", 18.5, at(3, 6), "high", None),
        ("0104", "P-53", "water", 300, at(6, 12), None, None),
        ("0105", "P-53", "deck", 8, at(7, 12), None, "yes"),
        ("0106", "P-52", "deck", 30, at(6, 18), None, None),
        ("0107", "Búzios 1", "deck", 22, at(4, 12), None, None),
        ("0108", "Búzios 1", "diesel", 400, at(4, 18), None, None),
        ("0109", "Búzios 2", "water", 250, at(5, 12), None, None),
        ("0110", "Búzios 2", "deck", 15, at(2, 12), None, None),
        ("0111", "Tupi", "deck", 26, at(7, 18), None, None),
        ("0112", "Búzios 1", "diesel", 1500, at(7, 18), None, None),
    ]
    vessels = [
        ("Albatroz", 60, 900, 600, at(1, 6), 10, 12, 14, 13, 4, 3),
        ("Fragata", 45, 700, 500, at(2, 6), 10, 12, 14, 11.5, 3.5, 2.5),
        ("Petrel", 70, None, 800, at(4, 6), 10, 12, 13, 14, 4.5, 3),
    ]
    stops = [
        (name, sequence, stop)
        for name, route in SETTINGS.routes.items()
        for sequence, stop in enumerate(route.stops, 1)
    ]
    windows = [
        ("N1", "north", at(1, 14), 14, "Quay 1"),
        ("S1", "south", at(2, 8), 14, "Quay 2"),
        ("N2", "north", at(4, 14), 14, "Quay 1"),
        ("S2", "south", at(5, 8), 14, "Quay 2"),
    ]
    order_header = ("order", "installation", "product", "quantity", "due", "priority", "backload")
    terms = ("min_knots", "knots", "max_knots", "sailing_fuel", "working_fuel", "waiting_fuel")
    return [
        OutputTable("orders", order_header, orders),
        OutputTable("vessels", ("vessel", "deck", "diesel", "water", "eta", *terms), vessels),
        OutputTable("routes", ("route", "sequence", "installation"), stops),
        OutputTable("windows", ("trip", "route", "opens", "hours", "berth"), windows),
    ]
