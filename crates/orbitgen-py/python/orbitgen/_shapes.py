"""The symmetries of a given graph, and of points in space."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOST_POINTS = 4096


def is_graph(source: Any) -> bool:
    """Whether this behaves as a NetworkX graph does."""
    return all(hasattr(source, name) for name in ("nodes", "edges", "is_directed"))


def _numbered(kinds: Iterable[Any]) -> list[int]:
    numbers: dict[Any, int] = {}
    return [numbers.setdefault(kind, len(numbers)) for kind in kinds]


def _colours(graph: Any, colors: Any) -> list[int]:
    if colors is None:
        return [0] * len(graph.nodes)
    if isinstance(colors, str):
        colors = {node: data[colors] for node, data in graph.nodes(data=True) if colors in data}
    if not isinstance(colors, Mapping):
        raise TypeError("colors names an attribute of the nodes, or maps each node to a colour")
    for node in graph.nodes:
        if node not in colors:
            raise ValueError(f"the node {node!r} has no colour")
    return _numbered(colors[node] for node in graph.nodes)


def of_graph(graph: Any, on: str, colors: Any) -> tuple[_native.Group, list[str]]:
    """The group, and what each of its points stands for."""
    if not is_graph(graph):
        raise TypeError(f"expected a NetworkX graph, and not {type(graph).__name__}")
    if on not in ("vertices", "edges"):
        raise ValueError(f"on is 'vertices' or 'edges', and not {on!r}")
    if graph.is_directed():
        raise ValueError("the graph must have no directions: use graph.to_undirected()")
    nodes = list(graph.nodes)
    index = {node: number for number, node in enumerate(nodes)}
    ends = sorted(sorted((index[tail], index[head]))[::-1] for tail, head in graph.edges())
    group = _native.Group.from_graph(_colours(graph, colors), ends, on == "edges")
    if on == "edges":
        return group, [f"{nodes[earlier]}-{nodes[later]}" for later, earlier in ends]
    return group, [str(node) for node in nodes]


def _frame(points: NDArray[Any], tolerance: float) -> list[int]:
    """Points that span the others: each is the farthest from the span of those before it."""
    import numpy as np

    frame: list[int] = []
    rest = points.copy()
    while len(frame) < 3 and (lengths := np.linalg.norm(rest, axis=1)).max() > tolerance:
        frame.append(int(lengths.argmax()))
        direction = rest[frame[-1]] / lengths.max()
        rest -= np.outer(rest @ direction, direction)
    return frame


def _frame_images(
    frame: list[int], is_alike: NDArray[Any], distances: NDArray[Any], slack: float
) -> Iterator[list[int]]:
    """All lists of like points that lie to one another as those of the frame do."""
    if not frame:
        yield []
        return
    *earlier, last = frame
    for images in _frame_images(earlier, is_alike, distances, slack):
        fits = is_alike[last] & (abs(distances[images].T - distances[last, earlier]) <= slack).all(
            1
        )
        yield from ([*images, int(image)] for image in fits.nonzero()[0])


def _distances(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    squares = (first**2).sum(1)[:, None] + (second**2).sum(1) - 2 * first @ second.T
    return np.asarray(np.sqrt(squares.clip(0)))


def of_points(xyz: Any, kinds: Any, proper: bool, tolerance: float) -> _native.Group:
    """A symmetry fixes the centroid, so it is known by where it takes a frame of three points."""
    import numpy as np

    points = np.array(xyz, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
        raise ValueError("xyz needs a row of two or three finite coordinates for each point")
    if not 0 < len(points) <= MOST_POINTS:
        raise ValueError(f"there are {len(points)} points, and there must be 1 to {MOST_POINTS}")
    numbers = np.array(_numbered([0] * len(points) if kinds is None else kinds))
    if len(numbers) != len(points):
        raise ValueError(f"there are {len(points)} points, but {len(numbers)} kinds")
    if not tolerance > 0:
        raise ValueError("the tolerance must be positive")
    points = np.pad(points - points.mean(0), ((0, 0), (0, 3 - points.shape[1])))
    distances, radii = _distances(points, points), np.linalg.norm(points, axis=1)
    if (distances + np.diag([np.inf] * len(points))).min() <= 2 * tolerance:
        raise ValueError("two points are within twice the tolerance of each other")
    is_alike = (numbers[:, None] == numbers) & (abs(radii[:, None] - radii) <= tolerance)
    frame, found = _frame(points, tolerance), {tuple(range(len(points)))}

    def fitted(source: NDArray[Any], target: NDArray[Any]) -> NDArray[Any]:
        left, _, right = np.linalg.svd(source.T @ target)
        return np.asarray(left @ right)

    for images in _frame_images(frame, is_alike, distances, 2 * tolerance):
        nearest = _distances(points @ fitted(points[frame], points[images]), points).argmin(1)
        motion = fitted(points, points[nearest])
        is_close = np.linalg.norm(points @ motion - points[nearest], axis=1).max() <= tolerance
        # In a plane, every mirror image is also a half turn away.
        is_allowed = not proper or len(frame) < 3 or np.linalg.det(motion) > 0
        if is_close and is_allowed and (numbers[nearest] == numbers).all():
            found.add(tuple(nearest.tolist()))
    group = _native.Group.from_rows(sorted(found), None, 0)
    if group.order() != len(found):
        raise ValueError(
            "the symmetries within this tolerance form no group: choose a larger or a smaller one"
        )
    return group
