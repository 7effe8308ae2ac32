"""Property tests are seeded and quick. `HYPOTHESIS_PROFILE=long` tries many more, and different, examples."""

import os

from hypothesis import HealthCheck, settings

from gvdebug.limits import make_room_for_recursion

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **common)
settings.register_profile("long", max_examples=3000, derandomize=False, **common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

make_room_for_recursion()
