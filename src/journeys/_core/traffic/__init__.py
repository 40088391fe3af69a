"""Messages that take time to send, and journeys told apart by their contacts."""
