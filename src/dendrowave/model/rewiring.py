"""Draw a random tree in which each site has a given number of daughters.

Users' results depend on the tree that a seed gives, so that must never change.
"""

import hashlib

import numpy as np
from numpy.typing import NDArray


def random_parents(
    parent: NDArray[np.int32], daughters: NDArray[np.intp], seed: int
) -> NDArray[np.int32]:
    """Give the sites new mothers, so that every tree with these `daughters` is equally likely.

    Put the sites in a queue behind the root. Each in turn takes as its daughters the next sites
    that have no mother yet. That gives a tree, unless a site's turn comes before it has a mother.
    By the cycle lemma of Dvoretzky & Motzkin, the number of rotations of any queue that give a tree
    equals the number of the root's daughters, and every tree comes from equally many queues. So
    shuffle the queue, and choose one of those rotations at random.
    """
    root, others = int(parent.argmin()), np.flatnonzero(parent >= 0)
    if not others.size:
        return parent
    # Random bits come from the SHAKE hash, which is a fixed standard, whereas numpy's shuffles may
    # change between versions. The tree is hashed too, so one seed gives two cells unrelated twins.
    key = seed.to_bytes(8, "little") + parent.astype("<i4").tobytes()
    stream = hashlib.shake_128(key).digest(8 * parent.size)
    # Shuffle by sorting on 64 random bits for each site. They are split into four keys of 16 bits,
    # because numpy sorts those in linear time.
    queue = others[np.lexsort(np.frombuffer(stream, "<u2", offset=8).reshape(4, -1))]
    # A rotation is valid if it starts just after this running sum first reaches one of its lowest
    # levels. There is one such level for each daughter of the root.
    surplus = np.cumsum(daughters[queue] - 1)
    level = surplus.min() + int.from_bytes(stream[:8], "little") % int(daughters[root])
    queue = np.roll(queue, -1 - np.argmax(surplus == level))
    mothers = np.append(root, queue)
    rewired = parent.copy()
    rewired[queue] = np.repeat(mothers, daughters[mothers])
    return rewired
