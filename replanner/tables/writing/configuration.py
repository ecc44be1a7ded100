"""Writes a daemon's configuration for a person to read and edit."""

import json
import re
from importlib.resources import files
from string import Template

from replanner.settings import ProductSettings, RouteSettings, Settings
from replanner.tables.conventions import Conventions

_CONVENTIONS = {
    "timezone": ("America/Sao_Paulo", "of the times in the tables"),
    "dates": ("day-first", "day-first: 03/04/2027 is 3 April"),
    "decimal": ("comma", "comma: 1.234 is over a thousand, and plans are written with semicolons"),
    "repeated_hour": ("first", "of the hour that comes twice when the clocks go back"),
    "encoding": ("windows-1251", "of text that is not UTF-8, UTF-16 or Windows-1252"),
}
_EXAMPLE_POSITIONS = """\
# [ports.Macae]
# position = [-22.39, -41.77]

# [installations.P-51]
# position = [-22.63, -40.09]"""


def commented_configuration(conventions: Conventions, settings: Settings) -> str:
    """With the settings' products, routes, positions, price and itineraries. The rest is commented out."""
    price, itineraries = settings.prices.fuel_per_tonne, settings.planning.itineraries
    template = Template(files(__package__).joinpath("configuration.toml").read_text(encoding="utf-8"))
    return template.substitute(
        tables="\n".join(_convention(key, getattr(conventions, key)) for key in _CONVENTIONS),
        products="\n\n".join(_product_section(*named) for named in settings.products.items()),
        routes="\n\n".join(_route_section(*named) for named in settings.routes.items()),
        positions=_positions(settings) if settings.ports else _EXAMPLE_POSITIONS,
        fuel_per_tonne=f"fuel_per_tonne = {price:g}" if price else "# fuel_per_tonne = 650",
        itineraries=f"{'# ' * (itineraries == 'fixed')}itineraries = {_value(itineraries)}",
    )


def _route_section(name: str, route: RouteSettings) -> str:
    hours = f"\nsail_hours = {_value(route.sail_hours)}" if route.sail_hours else ""
    return f"[routes.{_key(name)}]\nstops = {_value(route.stops)}{hours}"


def _positions(settings: Settings) -> str:
    places = [
        *((f"ports.{_key(name)}", port.position) for name, port in settings.ports.items()),
        *((f"installations.{_key(name)}", own.position) for name, own in settings.installations.items()),
    ]
    return "\n\n".join(f"[{key}]\nposition = {_value(position)}" for key, position in places if position)


def _product_section(name: str, product: ProductSettings) -> str:
    return (
        f"[products.{_key(name)}]\n"
        f"port_hours_per_unit = {product.port_hours_per_unit}\n"
        f"offshore_hours_per_unit = {product.offshore_hours_per_unit}"
    )


def _convention(key: str, stated: str | None) -> str:
    example, meaning = _CONVENTIONS[key]
    return f"{'' if stated else '# '}{key} = {_value(stated or example)}  # {meaning}"


def _key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
