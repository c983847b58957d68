"""`pytest tests/properties --hypothesis-profile long` is the longer run: more programs, new ones each time, and GHC."""

from hypothesis import settings

settings.register_profile("long", max_examples=300)
