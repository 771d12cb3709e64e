import pytest
from hypothesis import HealthCheck, settings

import fastfib

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")


@pytest.fixture(params=fastfib.info()["backends"])
def backend(request):
    """Each backend that this CPU can run. An `@isolated` test then runs on it."""
    return request.param
