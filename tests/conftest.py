"""Hypothesis profiles and access to the public data files."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("oracle")

# A job in the background inherits a deaf ear for Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000)
settings.register_profile("emulated", settings.get_profile("quick"), max_examples=10)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def data():
    """Find a file such as "events/CollegeMsg.txt.gz" under JOURNEYS_DATA, or skip the test."""

    def find(name):
        folder = os.environ.get("JOURNEYS_DATA")
        if not folder or not Path(folder, name).is_file():
            pytest.skip(f"set JOURNEYS_DATA to a folder that holds {name}")
        return Path(folder, name)

    return find


@pytest.fixture
def second():
    """How long Ctrl-C may take. The sanitizers slow everything down about tenfold."""
    return 10 if "ASAN_OPTIONS" in os.environ else 1
