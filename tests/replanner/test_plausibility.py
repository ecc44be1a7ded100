"""A position with a slip in it is refused, and one that is only far away is doubted."""

import pytest

from replanner.plausibility import distance_doubt, port_fault, position_fault

MACAE, MONGSTAD, FOURCHON = (-22.39, -41.77), (60.86, 4.71), (29.1, -90.2)


@pytest.mark.parametrize(
    ("port", "position", "cause", "meant"),
    [
        (MACAE, (22.63, 40.09), "a minus sign", "[-22.63, -40.09] would be 94"),
        (MACAE, (22.63, -40.09), "a minus sign", "[-22.63, -40.09] would be 94"),
        (MACAE, (-22.63, 40.09), "a minus sign", "[-22.63, -40.09] would be 94"),
        (MACAE, (40.09, 22.63), "latitude and longitude look swapped, with", "[-22.63, -40.09] would be 94"),
        (FOURCHON, (28.1, 90.2), "a minus sign", "[28.1, -90.2] would be 60"),
        (MONGSTAD, (-60.7, 3.5), "a minus sign", "[60.7, 3.5] would be 37"),
        (MONGSTAD, (3.5, 60.7), "latitude and longitude look swapped:", "[60.7, 3.5] would be 37"),
    ],
)
def test_the_slip_is_named_with_what_was_meant(port, position, cause, meant):
    fault = position_fault(position, port)
    assert fault.startswith(cause)
    assert fault.endswith(meant)


def test_a_mirror_image_across_greenwich_may_be_true_and_is_only_doubted():
    abidjan, off_nigeria = (5.3, -4.0), (5.5, 4.3)
    assert position_fault(off_nigeria, abidjan) is None
    assert distance_doubt(off_nigeria, abidjan) == (
        "is 496 nautical miles from the port: check its position, [5.5, 4.3] (did you mean [5.5, -4.3]?)"
    )


def test_only_an_installation_over_300_miles_away_is_doubted():
    assert distance_doubt((64.9, 5), (60, 5)) is None
    assert (
        distance_doubt((66, 5), (60, 5)) == "is 360 nautical miles from the port: check its position, [66, 5]"
    )


def test_the_port_is_blamed_only_if_several_installations_show_one_slip():
    right = {"A": (-22.63, -40.09), "B": (-22.1, -40.0)}
    assert port_fault((22.39, 41.77), right).endswith("South and west are negative")
    assert port_fault(MACAE, right) is None
    assert port_fault(MACAE, {"A": (22.63, 40.09)}) is None
    assert port_fault(MACAE, {"A": (22.63, 40.09), "B": (-40.0, -22.1)}) is None
