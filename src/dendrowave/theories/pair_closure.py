"""Couple the edges of a tree to one another in the pair approximations.

Each edge follows the states of its two ends jointly. The other neighbours of an end are taken to
excite it independently. The chance that one does is conditional on the end's state, and is read
from the edge to that neighbour. The total chance from outside an edge is called the hazard.
"""

import numpy as np

from dendrowave.compiler.jit import compiled, helper
from dendrowave.model.parameters import Floats
from dendrowave.theories.chances import any_of, either
from dendrowave.theories.classes import Classes
from dendrowave.theories.pair_edge import advance_edge, balance_phases
from dendrowave.theories.pair_site import Rules
from dendrowave.theories.pair_turn import DAUGHTER, MOTHER


@compiled
def sweep(
    classes: Classes,
    p_h: Floats,
    rules: Rules,
    share: float,
    is_thorough: bool,
    starts: Floats,
    quiescent: Floats,
) -> Floats:
    """Update every edge, from the tips to the root and back, and return the rate of each class.

    Edge i joins class i to its mother. Its neighbours read quiescent[i, end, is the partner active,
    cause, age - 1], the chance that this end is quiescent in that state. An update replaces only
    the `share` of those values, which damps it. With `is_thorough`, it also balances the phases.
    """
    size, _, _, causes, memory = quiescent.shape
    hazard, activity = np.zeros((size, 2, causes, memory)), np.zeros((size, 2))
    fresh, messages = np.zeros_like(quiescent[0]), quiescent.reshape(size, -1)
    for site in range(size):
        if classes.first_daughter[site + 1] > classes.first_daughter[site]:
            _gather_hazards(classes, site, p_h[site], rules, quiescent, hazard)
    for step in range(1 - size, size):
        site = abs(step)
        if step < 0:
            _gather_hazards(classes, site, p_h[site], rules, quiescent, hazard)
        if site:
            forward, backward, p_delta, p_gamma, wait = rules
            coupling = classes.coupling[site]
            own = Rules(forward * coupling, backward * coupling, p_delta, p_gamma, wait)
            if is_thorough:
                balance_phases(own, hazard[site], starts[site], fresh, activity[site])
            advance_edge(own, hazard[site], starts[site], fresh, activity[site])
            for index, value in enumerate(fresh.reshape(-1)):
                messages[site, index] = share * value + (1 - share) * messages[site, index]
        if step >= 0 and classes.first_daughter[site + 1] > classes.first_daughter[site]:
            _gather_hazards(classes, site, p_h[site], rules, quiescent, hazard)
    # Average a site's activity over its edges. They agree in `pair`, and differ a little in
    # `pair_cause`, where the remembered causes are approximate.
    total, edges = np.zeros(size), np.zeros(size)
    for edge in range(1, size):
        total[edge] += activity[edge, DAUGHTER]
        edges[edge] += 1
        total[classes.mother[edge]] += classes.copies[edge] * activity[edge, MOTHER]
        edges[classes.mother[edge]] += classes.copies[edge]
    return total / edges


@helper
def _gather_hazards(
    classes: Classes, site: int, p_h: float, rules: Rules, quiescent: Floats, hazard: Floats
) -> None:
    """For each edge at a site, the chance that anything but that edge excites it, by state."""
    first = classes.first_daughter[site]
    degree = classes.first_daughter[site + 1] - first + (site > 0)
    _, _, causes, memory = hazard.shape

    def neighbour(index: int, age: int) -> tuple[int, int, int, float, float, float]:
        """Describe one neighbour of the site, given the site's age.

        Returns the edge to it; which end of that edge the site is; how many such neighbours there
        are; its chance to excite the site if it did not cause the site's last spike; the chance
        that it did cause it; and that chance times the extra hazard in that case.
        """
        if index == 0 and site > 0:
            edge, end, copies, sent = site, DAUGHTER, 1, rules.backward
        else:
            edge = first + index - (site > 0)
            end, copies, sent = MOTHER, classes.copies[edge], rules.forward
        sent *= classes.coupling[edge]
        exposed = quiescent[edge, end, 1, 0, age]
        uncaused = exposed + quiescent[edge, end, 0, 0, age]
        chance = sent * exposed / uncaused if uncaused > 0 else 0.0
        weight = excess = 0.0
        if causes > 1:
            exposed = quiescent[edge, end, 1, 1, age]
            caused = exposed + quiescent[edge, end, 0, 1, age]
            if caused > 0:
                weight = caused / (caused + uncaused)
                excess = (sent * exposed / caused - chance) * weight / max(1 - chance, 1e-12)
        return edge, end, copies, chance, weight, excess

    for age in range(memory):
        # Two passes combine, for each edge, the chances of the neighbours before it and after it.
        earlier, later, weights, excesses = p_h, 0.0, 0.0, 0.0
        for index in range(degree):
            edge, end, copies, chance, weight, excess = neighbour(index, age)
            hazard[edge, end, 0, age] = either(earlier, any_of(chance, copies - 1))
            earlier = either(earlier, any_of(chance, copies))
            weights, excesses = weights + copies * weight, excesses + copies * excess
        for index in range(degree - 1, -1, -1):
            edge, end, copies, chance, weight, excess = neighbour(index, age)
            if_partner_caused = either(hazard[edge, end, 0, age], later)
            later = either(later, any_of(chance, copies))
            # If the partner was not the cause, another neighbour or the stimulus was.
            mean_excess = (excesses - excess) / max(max(weights, 1.0) - weight, 1e-12)
            hazard[edge, end, causes - 1, age] = if_partner_caused
            hazard[edge, end, 0, age] = max(either(if_partner_caused, mean_excess), p_h)
