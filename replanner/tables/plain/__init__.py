"""Plain tables of orders, vessels, routes and berth windows, with real names and dates."""
