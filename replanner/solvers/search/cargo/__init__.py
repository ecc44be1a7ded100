"""The inner search: which orders go on the trips of one cluster, under limits that the vessels set."""
