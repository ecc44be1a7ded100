"""The compiled search: simulated annealing over vessels, around simulated annealing over cargo.

A vessel gives a trip nothing but *limits*: capacities and a latest return. Once those are known, trips that
share no order are independent, so cargo is planned one *cluster* of trips at a time: usually one route.

`driver` runs one *chain* on each thread through the `phases` of the budget. `setup` builds a chain's arrays.
`vessels` is the outer search, and calls `cargo`, the inner one. Work is counted in *steps*, each about one
cargo move. Temperatures are multiples of the *typical gain*: the median saving from carrying an order.
"""
