"""Read the levels off a model's mergers.

With K subcommunities, *branches* 0 to K - 1 are those, and branch K + i is what merger i makes.
"""

import numpy as np


def members_of(mergers: np.ndarray) -> np.ndarray:
    """Mark the subcommunities of each branch.

    Examples
    --------
    >>> members_of(np.array([[0, 2], [1, 3]]))[3:].astype(int).tolist()
    [[1, 0, 1], [1, 1, 1]]
    """
    members = list(np.eye(len(mergers) + 1, dtype=bool))
    for one, other in mergers:
        members.append(members[one] | members[other])
    return np.array(members)


def levels_of(mergers: np.ndarray) -> list[list[int]]:
    """List the branches of each level, from the finest.

    Examples
    --------
    >>> levels_of(np.array([[0, 2], [1, 3]]))
    [[0, 1, 2], [1, 3], [4]]
    """
    levels = [list(range(len(mergers) + 1))]
    for made, pair in enumerate(mergers.tolist(), len(mergers) + 1):
        levels.append([*(branch for branch in levels[-1] if branch not in pair), made])
    return levels
