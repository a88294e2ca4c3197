"""The best route so far, and the best bound that has been proved."""

from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.deadline import TimeUp
from graphcert.core.monitor import Monitor
from graphcert.routes import _cuts
from graphcert.routes.network import Network


class Bound(Protocol):
    """A lower bound on every route, which can write its own proof."""

    @property
    def bound(self) -> Fraction: ...

    def certificate(self) -> dict[str, Any]: ...


class Incumbent:
    """Until there are `passes`, `value` is a length that no shortest route can reach."""

    def __init__(self, network: Network, monitor: Monitor, proof: Bound) -> None:
        self._network, self._monitor, self.proof = network, monitor, proof
        self.passes: Array | None = None
        self.value: Fraction = (len(network) + 2) * network.length.sum() + network.gcd

    def offer(self, passes: Array) -> bool:
        """Take what is better in these passes, if they make a route. Returns whether any was."""
        if (route := self._network.as_route(passes)) is None:
            return False
        former = self.value
        for candidate in (route, self._merged(route)):
            if candidate is not None and (value := self._network.cost(candidate)) < self.value:
                self.passes, self.value = candidate, value
        return self.value < former

    def prove(self, proof: Bound) -> None:
        if proof.bound > self.proof.bound:
            self.proof = proof

    @property
    def is_optimal(self) -> bool:
        return self.proof.bound >= self.value

    def record(self, bound: Fraction | int = 0) -> None:
        """Tell the monitor, with a search's own `bound`. Raises `TimeUp` when all should stop."""
        if self.passes is None:
            self._monitor.deadline.check()
            return
        self._monitor.record(self.value, min(max(bound, self.proof.bound), self.value))
        if self.is_optimal:
            raise TimeUp

    def _merged(self, route: Array) -> Array | None:
        """In each connected part where the two routes differ, the cheaper of them."""
        if self.passes is None:
            return None
        network, change = self._network, route - self.passes
        ends, differs = network.street_map.ends, change.reshape(-1, 2).any(axis=1)
        part = _cuts.components(network.junctions, ends, differs.view(np.uint8))[1][ends]
        gain = np.bincount(part, change * network.shares)
        return network.as_route(self.passes + change * (gain[part] < 0))
