// The plots over time and the projection. Each returns a function that lights up a word.

const CHOSEN_LINE = { stroke: INK, "stroke-width": 2.2 };
const WITNESS_LINE = { stroke: BLUE, "stroke-width": 1 };

/** @param {object} data @param {string} name */
const propositionIndex = (data, name) => data.propositions.findIndex((one) => one.name === name);

/** @param {{step: number, last_step?: number}} variable */
const lastStepOf = (variable) => variable.last_step ?? variable.step;

/** @param {object} data */
const windowed = (data) => data.variables.some((variable) => lastStepOf(variable) > variable.step);

/** @param {number} count */
const faintness = (count) => Math.max(0.07, Math.min(0.55, 1.6 / Math.sqrt(count)));

/** Shows the witnesses of these words alone. @param {object} data @param {object[]} words */
function narrowPlots(data, words) {
  for (const group of document.querySelectorAll(".witnesses")) {
    group.setAttribute("stroke-opacity", faintness(words.length));
    data.words.forEach((word, i) => group.children[i].setAttribute("display", words.includes(word) ? "inline" : "none"));
  }
}

/** Keeps each value until the next one. @param {number[][]} points */
const stairs = (points) => points.flatMap((point, i) => (i === 0 ? [point] : [[point[0], points[i - 1][1]], point]));

/** One faint line for each witness. @param {object} data @param {(word: object) => number[][]} pointsOf */
function witnessLines(data, pointsOf) {
  const lines = data.words.map((word) => svg("path", { d: polyline(pointsOf(word)) }));
  return svg("g", { class: "witnesses", ...WITNESS_LINE, "stroke-opacity": faintness(data.words.length), fill: "none" }, lines);
}

/** Draws the chosen execution, with a dot wherever a proposition holds and a square at each jump. */
function lighter(/** @type {object} */ data, /** @type {Element} */ picture, /** @type {Function} */ pointsOf, joined = (points) => points) {
  const layer = picture.appendChild(svg("g", { class: "chosen" }));
  const position = new Map(data.times.map((step, i) => [step, i]));
  return (/** @type {object | null} */ word) => {
    if (!word) return layer.replaceChildren();
    const points = pointsOf(word);
    layer.replaceChildren(svg("path", { d: polyline(joined(points)), fill: "none", "stroke-linejoin": "round", ...CHOSEN_LINE }));
    for (const jump of word.jumps ?? []) {
      const [x, y] = points[position.get(jump.step)] ?? [];
      if (x !== undefined) layer.append(svg("path", { d: `M${x - 6} ${y - 6}h12v12h-12z`, fill: "#fff", stroke: INK }));
    }
    data.variables.forEach((variable, i) => {
      if (word.word[i] !== "1") return;
      const colour = propositionColour(propositionIndex(data, variable.proposition));
      const span = points.filter((_, at) => data.times[at] >= variable.step && data.times[at] <= lastStepOf(variable));
      if (span.length === 1) layer.append(svg("circle", { cx: span[0][0], cy: span[0][1], r: data.variables.length > 40 ? 2.5 : 4.5, fill: colour, stroke: INK }));
      if (span.length > 1) layer.append(svg("path", { d: polyline(span), fill: "none", stroke: colour, "stroke-width": 6, "stroke-opacity": 0.5 }));
    });
  };
}

/** @param {object} data */
const executionLegend = (data) => [
  { text: "witnesses", mark: WITNESS_LINE },
  { text: "chosen", mark: CHOSEN_LINE },
  ...(data.paths ? [{ text: "jump", mark: { fill: "#fff", stroke: INK } }] : []),
];

/** The vertical axis of a quantity, with room for its thresholds and all these values. @param {object} quantity @param {number[]} values */
function axisOf({ label: title, thresholds }, values) {
  const finite = [...values, ...thresholds.map((one) => one.value)].filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const pad = (high - low || Math.abs(high) || 1) * 0.07;
  return { title, range: [low - pad, high + pad] };
}

/** @param {object} data @param {object} quantity @param {ReturnType<typeof chart>} plot */
function drawThresholds(data, { thresholds }, { picture, y, left, right }) {
  for (const { proposition, value } of thresholds) {
    const { name, text } = data.propositions[proposition];
    const line = { stroke: propositionColour(proposition), "stroke-width": 1.8, "stroke-dasharray": "7 4" };
    const title = `${name === text ? "" : `${clipped(name, 24)}: `}${short(value, 8)}${data.middle}`;
    picture.append(svg("path", { d: `M${left} ${y(value)}H${right}`, ...line }));
    picture.append(label(left + 5, y(value) - 6, title, { "font-weight": "bold", stroke: "#fff", "stroke-width": 3, "paint-order": "stroke" }));
  }
}

/** For a hybrid model in dense time, which has no steps and no words. @param {object} data @param {number} index */
function drawBounds(data, index) {
  const quantity = data.quantities[index];
  const { mode_bands: bands } = quantity;
  const { execution } = data.claim;
  const end = Math.max(data.last_moment, 1) * data.dt;
  const modeMark = (mode) => ({ fill: MODE_COLOURS[mode % MODE_COLOURS.length], stroke: MODE_COLOURS[mode % MODE_COLOURS.length], opacity: 0.55 });
  const jumpMark = { stroke: INK, "stroke-dasharray": "2 3" };
  const plot = chart({ title: "time", range: [0, end] }, axisOf(quantity, bands.flat(2)), data.quantities.length > 1 ? 190 : 270, [
    ...bands.slice(0, 8).map((_, mode) => ({ text: `bounds in ${data.modes[mode]}`, mark: modeMark(mode) })),
    ...(execution ? [{ text: "the execution jumps", mark: jumpMark }, { text: "it is unsafe", mark: CHOSEN_LINE }] : []),
  ]);
  const { picture, x, y, top, bottom } = plot;
  bands.forEach((ranges, mode) => {
    const at = (i) => x((i * end) / ranges.length);
    const boxes = ranges.map(([from, to], i) => (from === null ? "" : `M${at(i)} ${y(from)}V${y(to)}H${at(i + 1)}V${y(from)}z`));
    picture.append(svg("path", { class: "dense", d: boxes.join(""), ...modeMark(mode) }));
  });
  drawThresholds(data, quantity, plot);
  const moment = ({ time }, mark) => picture.append(svg("path", { class: "moment", d: `M${x(time)} ${top}V${bottom}`, ...mark }));
  for (const event of execution?.events.filter((one) => one.transition) ?? []) moment(event, jumpMark);
  if (execution) moment(execution, CHOSEN_LINE);
  const caption = bands.length > 0 ? "The bands are outer bounds." : "No bounds were found in the time that the page may take.";
  byId("time-card").append(figure(picture, `time-${index + 1}`, `Dashed lines are thresholds. ${caption}`));
}

/** @param {object} data @param {number} index */
function drawQuantity(data, index) {
  const quantity = data.quantities[index];
  const { band, dense_band: denseBand, thresholds, held, limits = [] } = quantity;
  const joined = (points) => (held ? stairs(points) : points);
  const named = [...new Set(thresholds.map((one) => one.proposition))];
  const shaded = named.length > 0 ? named : data.propositions.map((_, p) => p);
  const bandMark = { fill: MODE_COLOURS[0], "fill-opacity": 0.35 };
  const denseMark = { fill: GREY, "fill-opacity": 0.22 };
  const stripeMark = (p) => ({ fill: propositionColour(p), "fill-opacity": 0.14 });
  const last = Math.max(data.horizon, 1);
  const plot = chart(
    { title: "step", dt: data.dt, range: [0, last], leastStride: 1 },
    axisOf(quantity, [...band.flat(), ...denseBand.flat(), ...limits]),
    data.quantities.length > 1 ? 190 : 270,
    [
      { text: data.outer ? "outer bound" : "reachable", mark: bandMark },
      ...(denseBand.length > 0 ? [{ text: "between samples", mark: denseMark }] : []),
      ...shaded.map((p) => ({ text: `${data.propositions[p].name} can hold`, mark: stripeMark(p) })),
      ...(data.words.length > 0 ? executionLegend(data) : []),
    ],
  );
  const { picture, x, y, top, bottom, left, right } = plot;

  for (const p of shaded) {
    const stripes = runsOf(stepsOf(data, p)).map(([first, end]) => {
      const [from, to] = [Math.max(left, x(first - 0.5)), Math.min(right, x(end + 0.5))];
      return `M${from} ${top}h${Math.max(to - from, 1)}V${bottom}H${from}z`;
    });
    picture.append(svg("path", { d: stripes.join(""), ...stripeMark(p) }));
  }
  const denseEdge = (side) => denseBand.flatMap((range, i) => [i, i + 1].map((at) => [x((at * data.horizon) / denseBand.length), y(range[side])]));
  if (denseBand.length > 0) picture.append(svg("path", { class: "dense", d: `${polyline([...denseEdge(1), ...denseEdge(0).reverse()])}z`, ...denseMark }));
  const edge = (side) => joined(band.map((range, i) => [x(data.times[i]), y(range[side])]));
  if (band.length > 0) picture.append(svg("path", { d: `${polyline([...edge(1), ...edge(0).reverse()])}z`, stroke: MODE_COLOURS[0], ...bandMark }));
  const pointsOf = (word) => word.series[index].map((value, i) => [x(data.times[i]), y(value)]);
  picture.append(witnessLines(data, (word) => joined(pointsOf(word))));
  for (const limit of limits) {
    picture.append(svg("path", { class: "limit", d: `M${left} ${y(limit)}H${right}`, stroke: INK, "stroke-dasharray": "2 3" }));
    picture.append(label(right - 5, y(limit) - 4, `limit ${short(limit, 8)}`, { "text-anchor": "end" }));
  }
  drawThresholds(data, quantity, plot);

  const thinned = band.length > 0 && data.times.length <= data.horizon ? ` ${grouped(data.times.length)} of the steps are drawn.` : "";
  const outer = data.outer_after === undefined ? "" : ` After step ${data.outer_after} the band is an outer bound.`;
  const middle = Object.keys(data.claim?.ranges ?? {}).length > 0 ? " The plot is for one value in each range." : "";
  const marks = windowed(data) ? "Colour marks the windows in which" : "Dots mark where";
  const lines = held ? "The controller holds this signal from one run to the next." : "Dashed lines are thresholds.";
  const chosen = data.words.length > 0 ? ` ${marks} a proposition holds on the chosen execution.` : "";
  const caption = `${lines}${chosen}${thinned}${outer}${middle}`;
  byId("time-card").append(figure(picture, `time-${index + 1}`, caption));
  return lighter(data, picture, pointsOf, joined);
}

/** @param {object} data */
function drawProjection(data) {
  const { axes, view, sets, zones, all_sets: allSets } = data.projection;
  const modes = [...new Set(sets.map((set) => set.mode))];
  const zoned = [...new Set(zones.map((zone) => zone.proposition))];
  const modeColour = (mode) => MODE_COLOURS[modes.indexOf(mode) % MODE_COLOURS.length];
  const setMark = (mode) => ({ fill: modeColour(mode), "fill-opacity": Math.max(0.07, Math.min(0.25, 4 / sets.length)), stroke: GREY, "stroke-width": 0.6 });
  const zoneMark = (p) => ({ fill: propositionColour(p), "fill-opacity": 0.16, stroke: propositionColour(p), "stroke-dasharray": "7 4" });
  const crowded = data.words.length > 40; // More lines would hide the sets.
  const startMark = { fill: "none", stroke: BLUE, "stroke-width": 2.2 };
  const { picture, x, y } = chart({ title: axes[0], range: view[0] }, { title: axes[1], range: view[1] }, 360, [
    ...modes.slice(0, 8).map((mode) => ({ text: modes.length > 1 ? data.modes[mode] : "set at one step", mark: setMark(mode) })),
    { text: "initial set", mark: startMark },
    ...zoned.map((p) => ({ text: data.propositions[p].name, mark: zoneMark(p) })),
    ...executionLegend(data).slice(crowded ? 1 : 0),
  ]);
  const shape = (outline, mark) => svg("path", { d: `${polyline(outline.map(([a, b]) => [x(a), y(b)]))}z`, "stroke-linecap": "round", ...mark });
  for (const zone of zones) picture.append(shape(zone.outline, zoneMark(zone.proposition)));
  for (const set of sets) picture.append(fill(shape(set.outline, setMark(set.mode)), {}, [svg("title", {}, [`step ${set.step}`])]));
  const pointsOf = (word) => word.series.at(-2).map((value, i) => [x(value), y(word.series.at(-1)[i])]);
  if (!crowded) picture.append(witnessLines(data, pointsOf));
  picture.append(shape(sets[0]?.outline ?? [[0, 0]], startMark));

  const caption = [
    "Other axes can be chosen with --axes.",
    data.outer ? "The sets are outer bounds." : "",
    allSets ? "" : "Only some of the sets are drawn.",
    zoned.length < data.propositions.length ? "A proposition that is out of view or reads more than these two axes is not shaded." : "",
  ];
  byId("projection-card").append(figure(picture, "projection", caption.join(" ")));
  return lighter(data, picture, pointsOf);
}
