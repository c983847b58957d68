"""The predicate systems. A new one is registered here."""

from qtlang.solver.loop import System
from qtlang.solver.systems.classes import Classes
from qtlang.solver.systems.defaulting import Defaulting
from qtlang.solver.systems.dependencies import Dependencies
from qtlang.solver.systems.local import Local
from qtlang.solver.systems.overlap import Overlap
from qtlang.solver.systems.records import Records
from qtlang.solver.systems.rules import Rules
from qtlang.solver.systems.subtyping import Subtyping

SYSTEMS: tuple[type[System], ...] = (Classes, Dependencies, Rules, Overlap, Local, Records, Subtyping, Defaulting)
