"""Builds the tables that one thread searches on."""

import copy
import statistics
from collections.abc import Iterator

import numpy as np

from replanner.record_tables import blank_table, table
from replanner.search import tables
from replanner.search.encoding import Encoding, Row
from replanner.search.tables import Cargoes, Chain, Fleet, Hold, Indexes, Memory
from replanner.voyage import Voyage

MEMORY_BYTES = 48_000_000
STEPS_PER_MEMORY = 20


def new_chains(encoding: Encoding, seed: int, count: int, expected_steps: float) -> list[Chain]:
    hold, fleet = _hold(encoding), _fleet(encoding)
    gains = [offer.gain for offer in encoding.offers if offer.gain > 0]
    worth = statistics.median(gains) if gains else 1.0
    seeds = np.random.SeedSequence(seed % 2**64).generate_state(count, np.uint64)
    chains = []
    for own_seed in seeds:
        chain = Chain(
            hold=copy.deepcopy(hold),
            fleet=copy.deepcopy(fleet),
            clusters=table(tables.Cluster, _clusters(encoding)),
            current=_cargoes(encoding),
            trial=_cargoes(encoding),
            memory=_memory(encoding, expected_steps),
            on_trial=_indexes(len(encoding.groups)),
            best_vessels=_indexes(len(encoding.trips)),
            best_placed=_indexes(len(encoding.orders)),
            score=table(tables.Score, [(worth,)]),
        )
        chain.hold.chance[0] = own_seed
        chains.append(chain)
    return chains


def _indexes(length: int) -> Indexes:
    return np.zeros(length, dtype=np.int32)


def _hold(encoding: Encoding) -> Hold:
    orders, trips = len(encoding.orders), len(encoding.trips)
    offers = zip(encoding.offers, _siblings(encoding), strict=True)
    return Hold(
        offers=table(tables.Offer, ((*offer, sibling) for offer, sibling in offers)),
        shelves=table(tables.Shelf, encoding.shelves),
        calls=table(tables.Call, encoding.calls),
        paces=table(tables.PaceChange, encoding.paces),
        trips=table(tables.Sailing, encoding.sailings),
        placed=_indexes(orders),
        aboard=_indexes(len(encoding.offers)),
        items=blank_table(tables.Item, orders),
        # Between two commits an order is moved at most twice for each of two shelves, and once after.
        journal=blank_table(tables.Change, 5 * orders + 1),
        touched=_indexes(trips),
        focus=_indexes(trips),
        tally=blank_table(tables.Tally, 1),
        chance=np.zeros(1, dtype=np.uint64),
    )


def _siblings(encoding: Encoding) -> list[int]:
    siblings = list(range(len(encoding.offers)))
    latest: dict[int, int] = {}
    for number, offer in enumerate(encoding.offers):
        previous = latest.get(offer.order, number)
        siblings[number], siblings[previous] = siblings[previous], number
        latest[offer.order] = number
    return siblings


def _fleet(encoding: Encoding) -> Fleet:
    problem, trips, vessels = encoding.problem, encoding.trips, encoding.vessels
    numbers = {trip.id: number for number, trip in enumerate(trips)}
    penalty = np.zeros((len(trips), len(vessels)))
    priced = {trip for term in problem.surcharges.values() for trip in term.vessel_changed}
    for trip in priced & numbers.keys():
        penalty[numbers[trip]] = [problem.sailing_penalty(trip, vessel.id) for vessel in vessels]
    capacity = [[vessel.capacity.get(name, 0.0) for name in problem.products] for vessel in vessels]
    limits = (
        len(trips) if vessel.max_trips is None else min(len(trips), vessel.max_trips) for vessel in vessels
    )
    return Fleet(
        duties=table(tables.Duty, _duties(encoding)),
        vessels=table(tables.Hull, zip((vessel.eta for vessel in vessels), limits, strict=True)),
        capacity=np.array(capacity, dtype=float),
        penalty=penalty,
        schedule=np.array([numbers[trip.id] for trip in problem.schedule], dtype=np.int32),
        # Each link of an ejection chain may release every trip, and each of those may be taken again.
        journal=blank_table(tables.Change, 8 * len(trips) + 8),
        logbook=table(tables.Logbook, [(0, problem.turnaround_hours)]),
    )


def _duties(encoding: Encoding) -> Iterator[Row]:
    problem = encoding.problem
    ranks = {trip.id: rank for rank, trip in enumerate(problem.schedule)}
    for cluster, group in enumerate(encoding.groups):
        for trip in group.trips:
            required = problem.required.get(trip.id)
            cargo = [problem.orders[order] for order in required.orders] if required else []
            earliest_free = Voyage(problem, trip, cargo).times().returns + problem.turnaround_hours
            yield trip.opens, earliest_free, ranks[trip.id], cluster, required is not None


def _clusters(encoding: Encoding) -> Iterator[Row]:
    trips = orders = 0
    for group in encoding.groups:
        yield trips, trips + len(group.trips), orders, orders + len(group.orders)
        trips, orders = trips + len(group.trips), orders + len(group.orders)


def _cargoes(encoding: Encoding) -> Cargoes:
    return Cargoes(blank_table(tables.Verdict, len(encoding.groups)), _indexes(len(encoding.orders)))


def _memory(encoding: Encoding, expected_steps: float) -> Memory:
    width = max(len(group.orders) for group in encoding.groups)
    slots = 1 + int(min(expected_steps / STEPS_PER_MEMORY, MEMORY_BYTES / (4 * width + 32)))
    return Memory(blank_table(tables.Verdict, slots), np.zeros((slots, width), dtype=np.int32))
