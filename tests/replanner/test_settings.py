import pickle

import pytest
from pydantic import ValidationError

from daemon.config import Settings as DaemonSettings
from daemon.replay.variants import variants
from replanner.settings import Settings
from replanner.text.validation_errors import key_faults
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
        ("routes", {"r": {"stops": ["P1"]}}, "routes.r.sail_hours: missing, .* needs the port's position"),
        ("planning", {"itineraries": "free"}, 'itineraries = "free" needs the port'),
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


def placed(port, *positions):
    installations = {f"P{number}": {"position": at} for number, at in enumerate(positions)}
    return Settings(**SETTINGS | {"installations": installations}, ports={"Base": {"position": port}})


@pytest.mark.parametrize(
    ("port", "positions", "named"),
    [
        (
            (60.86, 4.71),
            [(60.77, 3.5), (2.8, 60.5)],
            r"installations.P1.position: .* \[60.5, 2.8\] would be 6",
        ),
        ((-22.39, -41.77), [(-40.09, -22.63)], "installations.P0.position: .* look swapped"),
        ((-22.39, -41.77), [(22.63, 40.09)], "installations.P0.position: a minus sign looks missing"),
        ((22.39, -41.77), [(-22.63, -40.09), (-22, -40)], "ports.Base.position: a minus sign looks missing"),
        ((4.71, 60.86), [(60.77, 3.5), (60.5, 2.8)], "ports.Base.position: .* look swapped"),
    ],
)
def test_a_position_that_looks_swapped_or_mirrored_is_named(port, positions, named):
    with pytest.raises(ValidationError, match=named):
        placed(port, *positions)


@pytest.mark.parametrize(
    ("port", "position"),
    [((4.7, 7.1), (6.0, 3.5)), ((29.1, -90.2), (27.2, -94.6)), ((60.86, 4.71), (72.5, 20.3))],
)
def test_one_that_is_near_or_no_nearer_when_swapped_is_taken(port, position):
    assert placed(port, position).installations["P0"].position == position


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"routes": {"north": {"stops": []}}}, "routes.north.stops: must not be empty"),
        ({"ports": {"A": {"position": [60, 5, 0]}}}, "ports.A.position: must have at most 2 entries"),
        ({"ports": {name: {"position": [60, 5]} for name in "AB"}}, "ports: must have at most 1 entry"),
    ],
)
def test_a_list_of_the_wrong_length_is_refused_in_plain_words(section, message):
    with pytest.raises(ValidationError) as refusal:
        Settings(**SETTINGS | section)
    assert key_faults(refusal.value) == message


def test_a_product_states_a_cost_or_none_in_every_copy_of_the_settings():
    rates = SETTINGS["products"]["deck"]
    settings = DaemonSettings(products={"plain": rates, "priced": rates | {"refuse_cost": 4}})
    copies = [
        *variants(settings, ["planning.freeze_hours=3"], []).values(),
        DaemonSettings.model_validate_json(settings.model_dump_json(include={"products"})),
        pickle.loads(pickle.dumps(settings)),
    ]
    for copy in copies:
        assert [own.states_costs for own in copy.products.values()] == [False, True]
