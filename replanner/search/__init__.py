"""The compiled search: simulated annealing over vessels, around simulated annealing over cargo.

A vessel gives a trip nothing but capacities and a latest return. Once those limits are known, trips that
share no order are independent, so cargo is planned one *cluster* of trips at a time: usually one route.
"""
