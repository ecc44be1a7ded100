"""What each column may be called, in English, Portuguese and Norwegian."""

from typing import NamedTuple

from replanner.text.words import heading_keys

_IDENTIFIER_FORMS = (
    "{} id, {} no, {} nr, {} number, {} nummer, {} name, {}navn, {}snavn, "
    "id {}, no {}, n {}, número {}, código {}, nome {}"
)
_FUEL_FORMS = (
    "{0} fuel, fuel {0}, {0} consumption, consumption {0}, {0} fuel consumption, fuel consumption {0}",
    "consumo {0}, consumo em {0}, combustível {0}, consumo de combustível {0}",
    "forbruk {0}, forbruk ved {0}, forbruk under {0}, {0}sforbruk, drivstoff {0}, drivstofforbruk {0}",
)
DAY_WORDS = heading_keys("date, day, data, dia, dato, dag")
CLOCK_WORDS = heading_keys("time, hora, horário, kl, klokke, klokken, klokkeslett, tid, tidspunkt")
"""With `DAY_WORDS`, the headings of the second column when a date and a time are in two."""

WEEKDAY_WORDS = heading_keys(
    "weekday, weekdays, day of week, days of week, days, dia da semana, dias da semana, dias, "
    "ukedag, ukedager, dager"
)


class Column(NamedTuple):
    name: str
    headings: tuple[str, ...]
    """The headings that always mean this column. A header may have only one of them."""
    fallback_headings: tuple[str, ...]
    """Used only if the header has none of `headings`. Earlier ones are preferred."""


def _column(name: str, headings: str, fallback: str = "") -> Column:
    return Column(name, heading_keys(f"{name}, {headings}"), heading_keys(fallback) if fallback else ())


def _time(name: str, headings: str, fallback: str) -> Column:
    """A column of times. Its headings also match with a word for "date", as in `Data de abertura`."""
    column = _column(name, headings, fallback)
    stems = column.headings + column.fallback_headings
    dated = (key for stem in stems for word in DAY_WORDS for key in (stem + word, word + stem))
    return column._replace(fallback_headings=(*column.fallback_headings, *dated))


def _identifier(name: str, nouns: str, fallback: str) -> Column:
    """A column of names. Its headings also match in forms such as `Nº do pedido` and `Ordrenr.`."""
    spellings = f"{name}, {nouns}".split(",")
    qualified = (form.format(noun) for form in _IDENTIFIER_FORMS.split(",") for noun in spellings)
    return _column(name, nouns, ", ".join([*qualified, fallback]))


def _fuel_rate(name: str, *activities: str) -> Column:
    """A column of fuel burnt, by the words for its activity in each language: `Consumo navegando`."""
    languages = zip(_FUEL_FORMS, activities, strict=True)
    headings = (forms.format(word) for forms, words in languages for word in words.split(","))
    return _column(name, ", ".join(headings))


ORDER = _identifier("order", "request, pedido, ordre, bestilling", "requisição, encomenda, id")
INSTALLATION = _identifier(
    "installation",
    "instalação, installasjon, innretning",
    "platform, plataforma, plattform, client, cliente, destination, destino, destinasjon, "
    "unidade marítima, rig, rigg, customer, kunde",
)
PRODUCT = _identifier("product", "produto, produkt", "cargo, carga, vare, varetype, last")
QUANTITY = _column("quantity", "qty, quantidade, qtd, qtde, mengde", "antall, kvantum, amount, volume, volum")
DUE = _time(
    "due",
    "due date, deadline, prazo, frist, prazo de entrega, data limite, leveringsfrist",
    "due by, due at, delivery date, data de entrega, leveringsdato, due time, "
    "need date, data de necessidade, behovsdato",
)
READY = _time("ready", "ready date, pronto, pronto em, klar, klar fra", "ready at, ready from, liberação")
PRIORITY = _column("priority", "prioridade, prioritet")
BACKLOAD = _column("backload", "carga de retorno, returlast", "retorno, retur")
REFUSE_COST = _column("refuse_cost", "refusal cost, custo de recusa, avvisningskostnad")
DELAY_COST = _column("delay_cost", "custo de atraso, forsinkelseskostnad")
STATUS = _column("status", "situação", "estado")
DELIVERED = _column("delivered", "entregue, levert")
DELIVERED_AT = _column(
    "delivered_at",
    "delivered on, entregue em",
    "delivered date, date delivered, actual delivery, actual delivery date, data entregue, "
    "entrega realizada, levert dato, levert den, dato levert",
)
DELIVERED_QUANTITY = _column(
    "delivered_quantity",
    "quantity delivered, delivered qty, qty delivered, quantidade entregue, qtd entregue, qtde entregue, "
    "levert mengde, mengde levert, levert antall, antall levert",
)
RETURNED = _column(
    "returned",
    "devolvido, returnert",
    "returned at, returned on, returned date, devolvido em, returnert dato",
)

VESSEL = _identifier(
    "vessel", "barco, embarcação, navio, fartøy, skip, båt", "ship, boat, psv, name, nome, navn"
)
CAPACITY = _column("capacity", "capacities, capacidade, kapasitet")
ETA = _time(
    "eta",
    "previsão de chegada, forventet ankomst",
    "available, available from, disponível, disponível em, disponibilidade, chegada, ankomst, ledig fra",
)
MMSI = _identifier("mmsi", "ais mmsi", "ais id")
KNOTS = _column(
    "knots",
    "usual speed, service speed, velocidade de serviço, velocidade de cruzeiro, servicefart, marsjfart",
    "cruising speed, design speed, speed, speed knots, speed kn, velocidade, nós, fart, hastighet, knop",
)
MIN_KNOTS = _column(
    "min_knots",
    "minimum knots, knots min, min speed, minimum speed, speed min, lowest speed, velocidade mínima, "
    "velocidade mín, vel mín, min fart, minste fart, laveste fart, minimumsfart, fart min, min hastighet",
)
MAX_KNOTS = _column(
    "max_knots",
    "maximum knots, knots max, max speed, maximum speed, speed max, top speed, velocidade máxima, "
    "velocidade máx, vel máx, maks fart, høyeste fart, toppfart, maksimumsfart, fart maks, maks hastighet",
)
SAILING_FUEL = _fuel_rate(
    "sailing_fuel", "sailing, transit, at sea", "navegando, navegação", "seiling, transitt"
)
WORKING_FUEL = _fuel_rate("working_fuel", "working, dp", "operando, operação", "arbeid, lossing")
WAITING_FUEL = _fuel_rate("waiting_fuel", "waiting, standby", "aguardando, espera", "venting")
HIRE_PER_DAY = _column(
    "hire_per_day",
    "daily hire, day rate, daily rate, hire rate, charter rate, taxa diária, afretamento por dia, "
    "dagrate, døgnrate, leie per dag, leie per døgn",
    "hire, diária, leie",
)
HIRED_UNTIL = _time(
    "hired_until",
    "hire ends, end of hire, charter ends, end of charter, afretado até, fim do afretamento, "
    "innleid til, leid til",
    "hire end, charter end, chartered until, contratado até",
)

INSTALLATION_NAME = INSTALLATION._replace(
    fallback_headings=(*INSTALLATION.fallback_headings, *heading_keys("name, nome, navn"))
)
LATITUDE = _column("latitude", "lat, breddegrad", "bredde")
LONGITUDE = _column("longitude", "lon, long, lng, lengdegrad", "lengde")
POSITION = _column("position", "coordinates, posição, coordenadas, posisjon, koordinater")
OPEN_HOURS = _column(
    "open_hours",
    "opening hours, working hours, horário de funcionamento, horário de operação, åpningstid, åpningstider",
    "open, horário, åpent, arbeidstid",
)
WORK_STARTS = _column("opens", "open from, abre, abertura, åpner, åpen fra")
WORK_ENDS = _column("closes", "open until, open to, fecha, fechamento, stenger, åpen til")
TIMEZONE = _column("timezone", "fuso horário, fuso, tidssone", "tz")
CALL_HOURS = _column(
    "call_hours",
    "hours per call, call time, approach hours, approach time, horas por visita, horas por escala, "
    "horas de aproximação, tempo de aproximação, timer per anløp, anløpstid, anløpstimer",
)
OFFSHORE_RATE = _column("offshore_hours_per_unit", "hours per unit, horas por unidade, timer per enhet")
REORDER_POINT = _column("reorder_point", "ponto de pedido, ponto de reposição, bestillingspunkt")
USE_PER_DAY = _column(
    "use_per_day", "daily use, consumo por dia, consumo diário, forbruk per dag, dagsforbruk"
)

ROUTE = _identifier("route", "rota, rute", "cluster, roteiro")
_ITINERARY = "itinerary, calls, itinerário, escalas, anløpssteder"
STOPS = _column(
    "stops",
    "clients, installations, clientes, paradas, instalações, installasjoner",
    f"{', '.join(INSTALLATION.headings)}, stop, parada, stopp, {', '.join(INSTALLATION.fallback_headings)}, "
    f"{_ITINERARY}",
)
OWN_STOPS_HEADINGS = (*STOPS.headings, *heading_keys(f"stopp, {_ITINERARY}"))
"""Beside a window's route, a heading such as `Destination` is a remark, and only these give its stops."""
SAIL_HOURS = _column(
    "sail_hours",
    "sailing hours, sailing time, sailing times, sailling times, horas de navegação, tempo de navegação, "
    "tempos de navegação, seilingstid, seilingstimer, seilingstider",
    "hours, horas, timer",
)
SEQUENCE = _column(
    "sequence", "seq, sequência, rekkefølge", "leg, stop no, position, ordem, order, nr, stop, parada, stopp"
)

TRIP = _identifier("trip", "viagem, tur", "voyage, sailing, seiling, window, janela, id")
OPENS = _time(
    "opens",
    "berth start, abertura, abre, åpner, início da janela, início da atracação",
    "opens at, start, starts, início, from, fra, date, data, dato",
)
# A timetable may have only a weekday and a time.
OPENS = OPENS._replace(fallback_headings=(*OPENS.fallback_headings, *WEEKDAY_WORDS, "day", "dia", "dag"))
HOURS = _column(
    "hours",
    "berth time, berth hours, horas, timer, tempo de atracação, tempo de berço",
    "duration, duração, varighet",
)
CLOSES = _time(
    "closes",
    "berth end, fechamento, fecha, stenger, fim da janela",
    "end, ends, fim, término, slutt, to, til, end time, hora fim, hora final, sluttid",
)
BERTH = _column("berth", "berço, kai", "quay, cais, kaiplass")
MAY_WAIT_HOURS = _column(
    "may_wait_hours",
    "may wait, max wait, max wait hours, pode esperar, pode aguardar, espera máxima, "
    "kan vente, kan vente timer, maks ventetid",
)
FIRST_DAY = _column(
    "valid_from",
    "first date, válido de, válido desde, a partir de, gyldig fra, fra og med",
    "from, de, desde, fra",
)
LAST_DAY = _column(
    "valid_until", "valid to, last date, válido até, gyldig til, til og med", "until, até, inntil"
)
EXCEPT = _column("except", "exceptions, exceto, exceções, unntatt, unntak")

FROM = _time(
    "from",
    "closed from, unavailable from, de, desde, fra, stengt fra",
    "start, starts, begins, início, a partir de, fra og med",
)
UNTIL = _time(
    "until",
    "closed until, unavailable until, até, til, stengt til",
    "to, end, ends, fim, término, slutt, til og med",
)

COSTS = (REFUSE_COST, DELAY_COST)
SPEEDS = (MIN_KNOTS, KNOTS, MAX_KNOTS)
FUEL_RATES = (SAILING_FUEL, WORKING_FUEL, WAITING_FUEL)
VESSEL_TERMS = (*SPEEDS, *FUEL_RATES, HIRE_PER_DAY, HIRED_UNTIL)
TIMES = (DUE, READY, DELIVERED, DELIVERED_AT, RETURNED, ETA, HIRED_UNTIL, OPENS, CLOSES, FROM, UNTIL)
