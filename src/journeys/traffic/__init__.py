"""Messages that compete for contacts, and the other ways between two nodes."""

from journeys.traffic.detours import alternatives
from journeys.traffic.ledger import Ledger

__all__ = ["Ledger", "alternatives"]
