"""A random epidemic to play, pause and rerun. seirlib-outbreak.js runs it in the page."""

import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import redirect_stderr
from dataclasses import asdict, dataclass
from functools import cached_property
from html import escape
from io import StringIO
from typing import Any

import numpy as np
import sympy as sp

from seirlib.display.colours import INK, distinct_colours
from seirlib.errors import unknown
from seirlib.formulas.expressions import TIME, compile_function, exact, names, substitute
from seirlib.model import Model
from seirlib.model.inputs import (
    Array,
    Values,
    check_count,
    check_counts,
    check_number,
    check_params,
)
from seirlib.model.ode import switch_conditions
from seirlib.simulation.graphs import Graph, RandomGraph
from seirlib.simulation.rules import node_rules
from seirlib.simulation.well_mixed import gillespie
from seirlib.teaching.widgets import crowd
from seirlib.teaching.widgets.chart import plot, round_step
from seirlib.teaching.widgets.forms import embed, inline_html
from seirlib.teaching.widgets.playing import Axis, grid, line, one_form, stretched
from seirlib.teaching.widgets.scenario import encode, require_plain
from seirlib.teaching.widgets.sliders import Slider, slider_html, slider_ranges, typeset

MOST_PEOPLE, MOST_EDGES = 1000, 10_000  # beyond these, dots and lines merge on a phone
STILL_RUNS, STILL_POINTS = 12, 101

# The source, the target, the class of the neighbour who causes it if any, and the rate.
Move = tuple[str | None, str | None, str | None, sp.Expr]


@dataclass(frozen=True, repr=False, eq=False)
class Outbreak:
    """What `outbreak` returns."""

    model: Model
    params: Mapping[str, float]
    counts: Mapping[str, int]
    placed: Mapping[int, str]  # the compartments of the nodes that were named
    until: float
    graph: Graph | None
    moves: Sequence[Move]  # what can happen to one node of the graph
    places: Array
    sliders: Mapping[str, Slider]
    show: sp.Expr
    labels: Mapping[str, str]
    minor: float
    question: str
    xlabel: str
    ylabel: str
    seed: int

    @cached_property
    def still(self) -> Array:
        """The curves of some well-mixed runs, for paper and for a page without scripts."""
        model, times = self.model, np.linspace(0, self.until, STILL_POINTS)
        rates = {name: self.params[name] for name in model.parameters}
        with redirect_stderr(StringIO()):  # a progress bar would leave a red stripe in a notebook
            runs = gillespie(model, rates, self.counts, times, runs=STILL_RUNS, seed=self.seed)
        height = compile_function([*model.compartments, *self.params], [self.show])
        states = [np.asarray(runs[name], float) for name in model.compartments]
        return np.asarray(height(*states, *self.params.values())[0] + 0 * states[0])

    @cached_property
    def top(self) -> float:
        """The height of the axis at first. The page raises it when a run needs more."""
        highest = max(1.05 * self.still.max(), 5 if self.still.max() >= 1 else 1e-3)
        step = round_step(highest / 10)
        return step * math.ceil(highest / step)

    @cached_property
    def start(self) -> list[int]:
        """Each person's compartment at the start of the first run, as an index."""
        left = dict(self.counts)
        for name in self.placed.values():
            left[name] -= 1
        rest = [name for name, count in left.items() for _ in range(count)]
        drawn = iter(np.random.default_rng(self.seed).permutation(rest))
        people = range(sum(self.counts.values()))
        return [self.model.compartments.index(self.placed.get(i) or next(drawn)) for i in people]

    def data(self) -> dict[str, Any]:
        """All that the page needs to run the epidemic and to draw it."""
        model, order = self.model, self.model.compartments
        slots = [TIME.name, *order, *self.params]

        def index(name: str | None) -> int:
            return -1 if name is None else order.index(name)

        flows = list(zip(model.flows, model.rates, strict=True))
        healthy = dict.fromkeys(model.infected, 0)
        entries = [rate for flow, rate in flows if flow.target in model.infected]
        return {
            "params": list(self.params.items()),
            "until": self.until,
            "start": self.start,
            "placed": sorted(self.placed),
            "infected": [name in model.infected for name in order],
            "imported": any(substitute(rate, healthy) != 0 for rate in entries),
            "flows": [[index(f.source), index(f.target), encode(r, slots)] for f, r in flows],
            "switches": [encode(condition, slots) for condition in switch_conditions(model)],
            "moves": [[*map(index, move[:3]), encode(move[3], slots)] for move in self.moves],
            "edges": None if self.graph is None else self.graph.edges.ravel().tolist(),
            "directed": self.graph is not None and self.graph.directed,
            "show": encode(self.show, slots),
            "minor": self.minor,
            "top": self.top,
            "names": [self.labels[name] for name in order],
            "places": self.places.round().astype(int).ravel().tolist(),
            "gap": round(crowd.spacing(self.places)),
            "shapes": crowd.shapes(model, crowd.spacing(self.places)),
            "sliders": {name: asdict(slider) for name, slider in self.sliders.items()},
        }

    def _people(self, shapes: Sequence[str]) -> tuple[str, str]:
        """The dots as SVG paths, and their legend as HTML."""
        paths, keys = [], []
        colours, samples = distinct_colours(self.counts), crowd.shapes(self.model, 100)
        for k, (name, count) in enumerate(self.counts.items()):
            style = f"--c:{'var(--ink)' if colours[name] == INK else colours[name]}"
            places = self.places[np.flatnonzero(np.equal(self.start, k))]
            marks = "".join(f"M{x:.0f} {y:.0f}{shapes[k]}" for x, y in places)
            paths.append(f'<path class="seir-people" style="{style}" d="{marks}"/>')
            keys.append(
                '<span><svg width="16" height="16" viewBox="-60 -60 120 120" aria-hidden="true">'
                f'<path class="seir-people" style="{style}" d="M0 0{samples[k]}"/></svg> '
                f"{escape(self.labels[name])} <b>{count}</b></span>"
            )
        return "".join(paths), "".join(keys)

    def _chart(self) -> str:
        x, y = Axis(0, self.until), Axis(0, self.top)
        across, largest = np.linspace(0, 1, STILL_POINTS), self.still.max(axis=1).argmax()
        runs = [line("seir-earlier", across, y.place(run)) for run in self.still]
        runs.append(line("seir-now", across, y.place(self.still[largest])))
        live = '<g></g><polygon class="seir-under"/><polyline class="seir-now"/>'
        still = f"{grid(x, y)}{stretched(''.join(runs))}"
        inside = (
            f'<g class="seir-still">{still}</g>'
            f'<g class="seir-controls seir-runs">{grid(x, y)}{stretched(live)}</g>'
        )
        return plot(inside, self.xlabel, self.ylabel)

    def page(self) -> str:
        """The HTML. It is a still until its script has started, and on paper."""
        data = self.data()
        dots, keys = self._people(data["shapes"])
        modes = (
            '<div class="seir-buttons seir-modes" role="group" aria-label="Who meets whom">'
            '<button type="button" aria-pressed="true">Well mixed</button>'
            '<button type="button" aria-pressed="false">On a graph</button></div>'
        )
        sliders = "".join(slider_html(name, slider) for name, slider in self.sliders.items())
        return (
            f'<div class="seir seir-play seir-outbreak">{embed(data)}<p class="seir-ask">'
            f'<b class="seir-title">Start an outbreak.</b> {inline_html(self.question)}</p>'
            f'<div class="seir-legend">{keys}</div>'
            f'<div class="seir-stage"><svg class="seir-crowd" viewBox="0 0 {crowd.SIDE} '
            f'{crowd.SIDE}" role="img" aria-label="A mark for each person, counted in the legend">'
            f'<path class="seir-edges"/>{dots}<g class="seir-sparks"></g></svg>'
            f"<div>{self._chart()}</div>"
            f'</div><p class="seir-still seir-note">The curves are {STILL_RUNS} random runs of '
            f"{len(self.start):,} well-mixed people, with the highest in bold.</p>"
            '<div class="seir-controls"><div class="seir-bar"><div class="seir-buttons">'
            '<button type="button" class="seir-check">Play</button>'
            '<button type="button">Step</button><button type="button">New run</button>'
            f'<button type="button">Run 20</button></div>{modes if self.graph else ""}</div>'
            '<div role="status"><p class="seir-said"></p><div class="seir-tally"></div></div>'
            f"{sliders}</div></div>"
        )

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {value:.4g}" for name, value in self.params.items())
        lines = [f"Outbreak: {self.question}", f"  {dict(self.counts)} until {self.until:g}"]
        lines += [f"  {values}", *(f"  {name}: {s}" for name, s in self.sliders.items())]
        return "\n".join(lines + ([f"  {self.graph}"] if self.graph else []))

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return one_form(repr(self), self.page(), "solver", "chart", "outbreak")


def outbreak(
    model: Model,
    params: Values,
    initial: Mapping[str, float | Collection[Hashable]],
    until: float = 100,
    *,
    graph: Any = None,
    edge_rate: float | str | None = None,
    positions: Mapping[Hashable, Any] | None = None,
    sliders: Sequence[str] | Mapping[str, Slider | tuple[float, float]] = (),
    show: str | None = None,
    labels: Mapping[str, str] | None = None,
    minor: float = 0.1,
    question: str = "",
    xlabel: str = "Time (days)",
    ylabel: str = "People infected",
    seed: int = 0,
) -> Outbreak:
    """A random epidemic that the reader can play, pause, step through and run again.

    The page simulates it exactly, one event at a time, as `gillespie` and `on_network` do.

    Parameters
    ----------
    model : Model
        It must name its `infected` classes, and be one that `gillespie` can run, and
        `on_network` too if there is a graph.
    params : mapping of str to float
        The starting value of each parameter, with rates in one unit of time.
    initial : mapping of str to int or list
        Whole numbers of people, 2 to 1,000 in all, who are placed at random in each run. With a
        graph, a compartment may have a list of nodes instead, and every node must be counted.
    until : float, default 100
        The last time. A run ends sooner if the infection is gone for good.
    graph : RandomGraph, Graph or any NetworkX graph, optional
        Contacts, with at most 10,000 edges. The reader can then switch between these and a
        well-mixed population. All the runs share one sample of a `RandomGraph`.
    edge_rate : float or formula, optional
        The rate of transmission along an edge, by the strongest route. A formula's names go in
        `params` and can have sliders. By default a case with the mean number of neighbours
        transmits as fast as in the well-mixed population, so only who meets whom differs.
    positions : mapping of node to (x, y), optional
        Where to draw the nodes. By default neighbours are drawn near each other, and nodes that
        are pairs of numbers, as a lattice's are, stand at those.
    sliders : sequence of str, or mapping of str to Slider or (low, high), optional
        The parameters that have sliders, as in `explorer`. By default, none.
    show : str, optional
        The compartment or formula to draw. By default, the sum of the infected classes.
    labels : mapping of str to str, optional
        Words for compartments in the legend, such as `{"S": "susceptible"}`.
    minor : float, default 0.1
        A run has fizzled out if it ends with less than this share of the people newly infected.
    question : str, optional
        What the reader should find out, in a line or two of Markdown.
    xlabel : str, default "Time (days)"
        The label of the horizontal axis.
    ylabel : str, default "People infected"
        The label of the vertical axis.
    seed : int, default 0
        Fixes the graph, the first placing and the runs in the still. The reader's runs are new
        each time.

    Returns
    -------
    Outbreak
        Make it the last line of a cell. It needs no kernel once it is shown.

    Raises
    ------
    ValueError
        If a name is unknown, the people are too many or do not match the nodes, or the model
        cannot be simulated exactly or on a graph.

    Examples
    --------
    >>> import seirlib as sl
    >>> sir = sl.Model(
    ...     [sl.Flow("S", "I", "beta*S*I/200", infection=True), sl.Flow("I", "R", "gamma*I")],
    ...     infected=["I"],
    ... )
    >>> sl.outbreak(
    ...     sir, {"beta": 0.5, "gamma": 0.2}, {"S": 199, "I": 1}, 80,
    ...     question="Does one case always start an epidemic?",
    ... )
    Outbreak: Does one case always start an epidemic?
      {'S': 199, 'I': 1, 'R': 0} until 80
      beta 0.5, gamma 0.2
    """
    require_plain(model)
    if not model.infected:
        raise ValueError("An outbreak needs to know who is infected. Give the model `infected`.")
    if check_number(until, "`until`") == 0:
        raise ValueError("`until` must be above 0.")
    if not 0 < check_number(minor, "`minor`") <= 1:
        raise ValueError(f"`minor` is a share above 0 and at most 1, not {minor}.")
    if graph is None and (edge_rate is not None or positions is not None):
        raise ValueError("edge_rate and positions describe a graph. Give `graph` too.")
    seed = check_count(seed, "The seed")
    contacts = None if graph is None else _contacts(graph, seed)
    counts, placed = _population(model, initial, contacts)
    along = None if edge_rate is None else _edge_rate(model, edge_rate)
    values = check_params(model, params, also=[] if along is None else names(along))
    height = model.expand(show or " + ".join(model.infected))
    if strangers := names(height) - {*model.compartments, *values}:
        raise unknown("compartment or parameter", min(strangers), [*model.compartments, *values])
    if along is not None and (strangers := names(along) - values.keys()):
        raise unknown("parameter", min(strangers), values)
    for name in labels or {}:
        if name not in model.compartments:
            raise unknown("compartment", name, model.compartments)

    size = sum(counts.values())
    if contacts is None:
        births = any(flow.source is None for flow in model.flows)
        moves, places = [], crowd.disc(size + births * size // 2)
    else:
        moves, places = _moves(model, values, contacts, along), crowd.arrange(contacts, positions)
    view = Outbreak(
        model, values, counts, placed, float(until), contacts, moves, places,
        slider_ranges([values], sliders), height,
        {name: (labels or {}).get(name, typeset(name)) for name in model.compartments},
        float(minor), question, xlabel, ylabel, seed,
    )  # fmt: skip
    view.data()  # a mistake is reported here, and not when a reader presses a button
    return view


def _contacts(graph: Any, seed: int) -> Graph:
    """A graph of any kind as a fixed one, if it is small enough to draw."""
    if not isinstance(graph, Graph | RandomGraph) and not hasattr(graph, "is_directed"):
        raise ValueError("graph must be a RandomGraph, a Graph or a NetworkX graph.")
    _check_size(len(graph.nodes))
    if isinstance(graph, RandomGraph):
        graph = graph.sample(seed)
    if len(graph.edges) > MOST_EDGES:
        raise ValueError(f"An outbreak can draw {MOST_EDGES:,} edges, not {len(graph.edges):,}.")
    return graph if isinstance(graph, Graph) else Graph.from_networkx(graph)


def _check_size(people: int) -> None:
    if not 2 <= people <= MOST_PEOPLE:
        raise ValueError(
            f"An outbreak draws each person, so it takes 2 to {MOST_PEOPLE:,} people, not "
            f"{people:,}. For more, use gillespie or on_network."
        )


def _population(
    model: Model, initial: Any, graph: Graph | None
) -> tuple[dict[str, int], dict[int, str]]:
    """The number in each compartment, and the compartment of each node that was named."""
    placed: dict[int, str] = {}
    if graph is not None and hasattr(initial, "items"):  # check_counts refuses anything else
        place, initial = {node: i for i, node in enumerate(graph.nodes)}, dict(initial.items())
        for name, nodes in initial.items():
            if np.iterable(nodes) and not isinstance(nodes, str):
                for node in nodes:
                    if node not in place or place[node] in placed:
                        raise ValueError(f"The node {node!r} is not in the graph, or is repeated.")
                    placed[place[node]] = name
                initial[name] = list(placed.values()).count(name)
    counts = dict(zip(model.compartments, map(int, check_counts(model, initial)), strict=True))
    _check_size(people := sum(counts.values()))
    if graph is not None and people != len(graph.nodes):
        raise ValueError(
            f"The initial state has {people} people, but the graph has {len(graph.nodes)} nodes. "
            "Put every node in a compartment."
        )
    return counts, placed


def _edge_rate(model: Model, given: float | str) -> sp.Expr:
    if isinstance(given, str):
        return model.expand(given)
    return sp.Float(check_number(given, "edge_rate"))


def _moves(model: Model, values: Values, graph: Graph, edge_rate: sp.Expr | None) -> list[Move]:
    """The rules of `on_network`, with their rates kept as formulas so that sliders can act."""
    node_rules(model, {name: values[name] for name in model.parameters}, 0)  # refuses as it does
    states, size = [sp.Symbol(name) for name in model.compartments], len(graph.nodes)
    neighbours = sp.Rational(max(len(graph.edges), 1) * (1 if graph.directed else 2), size)
    alone: list[Move] = []
    caught: list[Move] = []
    for flow, rate in zip(model.flows, model.rates, strict=True):
        each = sp.cancel(exact(rate) / sp.Symbol(flow.source))
        if not flow.infection:
            alone.append((flow.source, flow.target, None, each))
            continue
        divided = sp.denom(each).has(*states)
        force = sp.cancel(each * sum(states)) if divided else each
        # Well mixed, a case meets size - 1 others. Its neighbours share that contact between them.
        shared = (size - 1) / neighbours / (size if divided else 1)
        for name in model.infected:
            if (slope := sp.cancel(force.diff(sp.Symbol(name)))) != 0:
                pair = slope * shared if edge_rate is None else slope
                caught.append((flow.source, flow.target, name, pair))
    if edge_rate is not None:
        routes: dict[tuple[str | None, str | None], sp.Expr] = {}
        for source, _, by, rate in caught:
            routes[source, by] = routes.get((source, by), 0) + rate
        strongest = sp.Max(*routes.values())
        caught = [(*move[:3], edge_rate * move[3] / strongest) for move in caught]
    return alone + caught
