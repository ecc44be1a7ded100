"""Published figures that the default scenario is fitted to (Seimetz Chagas 2022, chapter 3)."""

from digital_twin.scenario.fleet import Fleet

TABLE_3_3 = {
    "trip_days": 4.03,
    "wait_days": 0.46,
    "downtime_days": 2.43,
    "offshore_handling_hours": 7.18,
    "port_loading_hours": 13.25,
    "water_m3_per_visit": 258.64,
    "deck_units_per_trip": 59.09,
    "oiler_wait_days": 0.49,
    "oiler_downtime_days": 2.19,
    "oiler_offshore_handling_hours": 10.74,
    "diesel_m3_per_visit": 632.28,
}
STRATEGY_1 = Fleet("specialist", 33, oilers=9)
