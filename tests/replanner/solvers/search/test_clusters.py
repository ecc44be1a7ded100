from replanner.solvers.search.setup.clusters import independent_clusters
from tests.replanner.problems import random_problem


def test_trips_share_a_cluster_just_when_a_chain_of_orders_joins_them():
    for seed in range(60):
        problem = random_problem(seed, orders=seed % 6, trips=6, steered=seed % 2)
        links = [set(problem.trips_allowed(order)) for order in problem.orders.values()]
        expected = []
        for trip in problem.schedule:
            reached = {trip}
            for _ in links:
                reached = reached.union(*(link for link in links if reached & link))
            if (trips := [other for other in problem.schedule if other in reached]) not in expected:
                expected.append(trips)
        assert [cluster.trips for cluster in independent_clusters(problem)] == expected, seed
