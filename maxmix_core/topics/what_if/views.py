"""How its results print and plot in Python."""

from functools import partial

from maxmix_core.prediction.reach import map_reach
from maxmix_core.prediction.scenario import WhatIf
from maxmix_core.topics.depths.figures import return_level_figure
from maxmix_core.topics.parts import Figures, View, view_of
from maxmix_core.topics.what_if.figures import distance_figure, rarity_figure
from maxmix_core.topics.what_if.maps import reach_map, what_if_map
from maxmix_core.topics.what_if.words import describe_pair, describe_scenario


@view_of.register
def _what_if(scenario: WhatIf) -> View:
    figures: Figures = {
        "rarity": partial(rarity_figure, scenario),
        "distance": partial(distance_figure, scenario),
        "map": partial(what_if_map, scenario),
        "reach": lambda: reach_map(map_reach(scenario.fit)),
        "return_level": partial(
            return_level_figure, scenario.network, scenario.gauge, scenario.q, scenario.tails
        ),
    }
    sentence = f"{describe_scenario(scenario)} {describe_pair(scenario)}".strip()
    return View(sentence, figures, lambda: scenario.to_frame().iloc[::10])
