"""The methods of Seimetz Chagas 2022, on the problem as it is stated there."""
