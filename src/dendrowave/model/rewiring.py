"""Draw a tree with given counts of daughters. What a seed gives here must never change."""

import hashlib

import numpy as np
from numpy.typing import NDArray


def random_parents(
    parent: NDArray[np.int32], daughters: NDArray[np.intp], seed: int
) -> NDArray[np.int32]:
    """Give the sites new mothers, with the same chance for each tree that keeps `daughters`.

    Put the sites in a queue behind the root, and let each take the next ones as its daughters.
    That gives a tree unless a site's turn comes before it has a mother. Of the rotations of any
    queue, as many give a tree as the root has stems (the cycle lemma of Dvoretzky & Motzkin), and
    every tree comes from equally many queues. So shuffle, and choose one of those rotations.
    """
    root, others = int(parent.argmin()), np.flatnonzero(parent >= 0)
    if not others.size:
        return parent
    # SHAKE is a fixed standard, whereas numpy's shuffles may change. With the tree in the key,
    # two cells get independent twins from one seed.
    key = seed.to_bytes(8, "little") + parent.astype("<i4").tobytes()
    stream = hashlib.shake_128(key).digest(8 * parent.size)
    # A shuffle by 64 random bits a site. Numpy sorts pieces of 16 bits in linear time.
    queue = others[np.lexsort(np.frombuffer(stream, "<u2", offset=8).reshape(4, -1))]
    surplus = np.cumsum(daughters[queue] - 1)
    level = surplus.min() + int.from_bytes(stream[:8], "little") % int(daughters[root])
    queue = np.roll(queue, -1 - np.argmax(surplus == level))
    mothers = np.append(root, queue)
    rewired = parent.copy()
    rewired[queue] = np.repeat(mothers, daughters[mothers])
    return rewired
