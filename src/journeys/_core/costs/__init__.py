"""The cheapest journeys."""
