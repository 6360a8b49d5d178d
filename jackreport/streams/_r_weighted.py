"""Positions drawn with unequal probabilities, as R's `sample(prob =)` draws them."""

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.streams._r_generator import RGenerator

_MOST_FOR_INVERSION = 200


def weighted_indices(
    generator: RGenerator, weights: FloatArray, count: int, replace: bool
) -> IntArray:
    """R's `sample.int(length(weights), count, replace, weights) - 1`."""
    chances = weights / np.cumsum(weights)[-1]  # summed in order, as R rounds it
    if replace and (len(chances) * chances > 0.1).sum() > _MOST_FOR_INVERSION:
        return _by_alias(generator, chances, count)
    order, uniforms = _likeliest_first(chances), generator.uniform(count)
    chances = chances[order]
    if replace:
        return order[np.cumsum(chances)[:-1].searchsorted(uniforms)]
    taken, mass = np.empty(count, np.int64), 1.0
    for i, u in enumerate(uniforms):
        place = np.cumsum(chances)[:-1].searchsorted(mass * u)
        taken[i], mass = order[place], mass - chances[place]
        order, chances = np.delete(order, place), np.delete(chances, place)
    return taken


def _likeliest_first(chances: FloatArray) -> IntArray:
    """Heapsort (Knuth's algorithm 5.2.3H), which leaves equal chances in the order that R does."""
    keys, heap = chances.tolist(), list(range(len(chances)))

    def sink(item: int, place: int, end: int) -> None:
        while (child := 2 * place + 1) < end:
            if child + 1 < end and keys[heap[child + 1]] < keys[heap[child]]:
                child += 1
            if keys[item] <= keys[heap[child]]:
                break
            heap[place], place = heap[child], child
        heap[place] = item

    for place in reversed(range(len(heap) // 2)):
        sink(heap[place], place, len(heap))
    for end in reversed(range(1, len(heap))):
        item, heap[end] = heap[end], heap[0]
        sink(item, 0, end)
    return np.array(heap)


def _by_alias(generator: RGenerator, chances: FloatArray, count: int) -> IntArray:
    """Walker's alias method (Ripley 1987): each short column is filled from a tall one."""
    n = len(chances)
    heights, alias = n * chances, np.arange(n)
    short, tall = np.flatnonzero(heights < 1).tolist(), np.flatnonzero(heights >= 1).tolist()
    for column in short:  # grows, as tall columns become short
        if not tall:
            break
        alias[column] = donor = tall[-1]
        heights[donor] += heights[column] - 1
        if heights[donor] < 1:
            short.append(tall.pop())
    columns, levels = generator.indices_with_uniforms(n, count)
    return np.where(levels < heights[columns], columns, alias[columns])
