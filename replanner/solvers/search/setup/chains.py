"""Builds the arrays that one thread searches on."""

import copy
import math
import statistics
from collections.abc import Iterator

import numpy as np

from replanner.model import TOLERANCE, Problem, Trip, Voyage
from replanner.solvers.compiling.records import Floats, Indexes, blank_records, make_records
from replanner.solvers.search.cargo import state as cargo_state
from replanner.solvers.search.setup.encoding import Encoding, Fields
from replanner.solvers.search.vessels import state as vessel_state

CACHE_BYTES = 48_000_000
STEPS_PER_CACHE_SLOT = 20


def new_chains(encoding: Encoding, seed: int, count: int, expected_steps: float) -> list[vessel_state.Chain]:
    cargo, schedules = _empty_cargo(encoding), _vessel_schedules(encoding)
    gains = [offer.gain for offer in encoding.offers if offer.gain > 0]
    typical_gain = statistics.median(gains) if gains else 1.0
    chains = []
    for own_seed in np.random.SeedSequence(seed % 2**64).generate_state(count, np.uint64):
        chain = vessel_state.Chain(
            cargo=copy.deepcopy(cargo),
            schedules=copy.deepcopy(schedules),
            clusters=make_records(cargo_state.ClusterRange, _cluster_ranges(encoding)),
            current=_cargoes(encoding),
            trial=_cargoes(encoding),
            cache=_cargo_cache(encoding, expected_steps),
            on_trial=_indexes(len(encoding.clusters)),
            best_vessels=_indexes(len(encoding.trips)),
            best_placed=_indexes(len(encoding.orders)),
            status=make_records(vessel_state.ChainStatus, [(typical_gain,)]),
        )
        chain.cargo.rng[0] = own_seed
        chains.append(chain)
    return chains


def _indexes(length: int) -> Indexes:
    return np.zeros(length, dtype=np.int32)


def _empty_cargo(encoding: Encoding) -> cargo_state.CargoState:
    orders, trips = len(encoding.orders), len(encoding.trips)
    offers = zip(encoding.offers, _next_offers(encoding), strict=True)
    return cargo_state.CargoState(
        offers=make_records(cargo_state.Offer, ((*offer, next_offer) for offer, next_offer in offers)),
        loads=make_records(cargo_state.ProductLoad, encoding.loads),
        calls=make_records(cargo_state.CallState, encoding.calls),
        paces=encoding.paces.records(),
        trips=make_records(cargo_state.TripState, encoding.trip_rows),
        placed=_indexes(orders),
        aboard=_indexes(len(encoding.offers)),
        items=blank_records(cargo_state.KnapsackItem, orders),
        # Between two commits an order is moved at most twice for each of two loads, and once after.
        undo_log=blank_records(cargo_state.UndoEntry, 5 * orders + 1),
        touched=_indexes(trips),
        focus=_indexes(trips),
        status=blank_records(cargo_state.CargoStatus, 1),
        rng=np.zeros(1, dtype=np.uint64),
    )


def _next_offers(encoding: Encoding) -> list[int]:
    """For each offer, the next one of the same order, in a ring."""
    next_offers = list(range(len(encoding.offers)))
    latest: dict[int, int] = {}
    for number, offer in enumerate(encoding.offers):
        previous = latest.get(offer.order, number)
        next_offers[number], next_offers[previous] = next_offers[previous], number
        latest[offer.order] = number
    return next_offers


def _vessel_schedules(encoding: Encoding) -> vessel_state.VesselSchedules:
    problem, trips, vessels = encoding.problem, encoding.trips, encoding.vessels
    numbers = {trip.id: number for number, trip in enumerate(trips)}
    penalty = np.zeros((len(trips), len(vessels)))
    priced = {trip for term in problem.surcharges.values() for trip in term.vessel_changed}
    for trip in priced & numbers.keys():
        penalty[numbers[trip]] = [problem.sailing_penalty(trip, vessel.id) for vessel in vessels]
    capacity = [[vessel.capacity.get(name, 0.0) for name in problem.products] for vessel in vessels]
    limits = [len(trips) if v.max_trips is None else min(len(trips), v.max_trips) for v in vessels]
    return vessel_state.VesselSchedules(
        trips=make_records(vessel_state.ScheduledTrip, _scheduled_trips(encoding)),
        vessels=make_records(vessel_state.VesselRow, ((limit,) for limit in limits)),
        capacity=np.array(capacity, dtype=float),
        penalty=penalty,
        latest_return=_latest_returns(encoding),
        trips_by_rank=np.array([numbers[trip.id] for trip in problem.schedule], dtype=np.int32),
        # Each link of an ejection chain may release every trip, and each of those may be taken again.
        undo_log=blank_records(cargo_state.UndoEntry, 8 * len(trips) + 8),
        status=make_records(vessel_state.ScheduleStatus, [(0, problem.turnaround_hours)]),
    )


def _scheduled_trips(encoding: Encoding) -> Iterator[Fields]:
    problem = encoding.problem
    ranks = {trip.id: rank for rank, trip in enumerate(problem.schedule)}
    for number, cluster in enumerate(encoding.clusters):
        for trip in cluster.trips:
            earliest_free = _lightest_voyage(problem, trip).times().returns + problem.turnaround_hours
            yield trip.opens, earliest_free, ranks[trip.id], number, trip.id in problem.required


def _latest_returns(encoding: Encoding) -> Floats:
    opens = np.array([trip.opens for trip in encoding.trips], dtype=float)
    etas = np.array([vessel.eta for vessel in encoding.vessels], dtype=float)
    latest = np.where(etas <= opens[:, np.newaxis] + TOLERANCE, math.inf, -math.inf)
    with_outages = [(column, vessel) for column, vessel in enumerate(encoding.vessels) if vessel.outages]
    for row, trip in enumerate(encoding.trips if with_outages else ()):
        voyage = _lightest_voyage(encoding.problem, trip)
        for column, vessel in with_outages:
            limit = -math.inf if voyage.overlaps_outage(vessel) else vessel.latest_return(trip)
            latest[row, column] = min(latest[row, column], limit)
    return latest


def _lightest_voyage(problem: Problem, trip: Trip) -> Voyage:
    """The trip with only its required cargo."""
    orders = problem.required[trip.id].orders if trip.id in problem.required else ()
    return Voyage(problem, trip, map(problem.orders.__getitem__, orders))


def _cluster_ranges(encoding: Encoding) -> Iterator[Fields]:
    trips = orders = 0
    for cluster in encoding.clusters:
        yield trips, trips + len(cluster.trips), orders, orders + len(cluster.orders)
        trips, orders = trips + len(cluster.trips), orders + len(cluster.orders)


def _cargoes(encoding: Encoding) -> vessel_state.ClusterCargoes:
    estimates = blank_records(vessel_state.CargoEstimate, len(encoding.clusters))
    return vessel_state.ClusterCargoes(estimates, _indexes(len(encoding.orders)))


def _cargo_cache(encoding: Encoding, expected_steps: float) -> vessel_state.CargoCache:
    width = max(len(cluster.orders) for cluster in encoding.clusters)
    slots = 1 + int(min(expected_steps / STEPS_PER_CACHE_SLOT, CACHE_BYTES / (4 * width + 32)))
    estimates = blank_records(vessel_state.CargoEstimate, slots)
    return vessel_state.CargoCache(estimates, np.zeros((slots, width), dtype=np.int32))
