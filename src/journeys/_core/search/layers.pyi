from typing_extensions import disjoint_base

from journeys._core.run.kernel import Kernel

@disjoint_base
class Layers(Kernel):
    outlets: int
