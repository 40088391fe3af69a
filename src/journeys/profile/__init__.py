"""Every departure time at once.

mapping      the public call, and the profiles of all nodes
interface    one node's answers, which `evolving` and `varying` implement
sides        chooses between those two
statistics   the mean and the quantiles of any straight stretches
"""

from journeys.profile.interface import Profile
from journeys.profile.mapping import Profiles, profiles

__all__ = ["Profile", "Profiles", "profiles"]
