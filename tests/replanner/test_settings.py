import pytest
from pydantic import ValidationError

from replanner.settings import Settings
from tests.replanner.rolling.desk import SETTINGS, TANK


@pytest.mark.parametrize(
    ("section", "content", "named"),
    [
        ("planning", {"horizon": 3}, "planning.horizon"),
        ("planning", {"method": "magic"}, "planning.method"),
        ("planning", {"method": "alns+magic"}, "planning.method"),
        ("planning", {"freeze_hours": float("nan")}, "planning.freeze_hours"),
        ("planning", {"freeze_hours": True}, "planning.freeze_hours"),
        ("planning", {"speed_knots": 2}, "sea_states must each lose less"),
        ("planning", {"sea_states": [{"up_to_m": 2}, {"up_to_m": 1}]}, "must be in rising order of up_to_m"),
        ("products", {"diesel": {"port_hours_per_unit": -1}}, "products.diesel.port_hours_per_unit"),
        ("routes", {"r": {"stops": ["P1"], "sail_hours": [1]}}, "sail_hours must have 2 entries"),
        ("routes", {"r": {"stops": ["P1", "P1"], "sail_hours": [1, 1, 1]}}, "names an installation twice"),
        ("routes", {"r": {"stops": ["P1"], "sail_hours": [1, -7]}}, "routes.r.sail_hours.1"),
        ("installations", {"P1": {"tanks": {"milk": TANK}}}, "installations.P1.tanks.milk"),
        ("installations", {"P1": {"tanks": {"diesel": TANK | {"capacity": 1}}}}, "reorder_point must not"),
        ("installations", {"P1": {"timezone": "Mars/Base"}}, "installations.P1.timezone"),
        ("installations", {"P1": {"open_hours": [7, 7]}}, "installations.P1.open_hours"),
    ],
)
def test_a_bad_setting_is_named(section, content, named):
    with pytest.raises(ValidationError, match=named):
        Settings(**SETTINGS | {section: content})


def test_a_leg_slightly_below_zero_is_accepted_as_published():
    routes = {"r": {"stops": ["P1", "P2"], "sail_hours": [7, -0.34, 7]}}
    assert Settings(**SETTINGS | {"routes": routes}).routes["r"].sail_hours[1] == -0.34
