"""The predicate systems, one to a module. A new one is registered here."""

from qtlang.solver.loop import System
from qtlang.solver.systems.classes import Classes
from qtlang.solver.systems.defaulting import Defaulting

SYSTEMS: tuple[type[System], ...] = (Classes, Defaulting)
