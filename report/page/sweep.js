// The page of a sweep: plots against one parameter, or maps over two.

const VERDICT_COLOURS = { holds: BLUE, violated: PROPOSITION_COLOURS[0], unknown: GREY };
const TURN_LINE = { stroke: INK, "stroke-width": 2.5 };

/** What can be plotted of a row, or null. Counts differ by orders of magnitude. */
const SWEPT_FIGURES = [
  {
    card: "margin",
    title: "margin",
    of: (row) => row.margin,
    text: (row) => (row.margin === null ? "" : `${row.margin_attained ? "" : "≥ "}${short(row.margin, 3)}`),
    caption: "How near the samples come to the unsafe set, or minus how deep they go into it.",
  },
  {
    card: "patterns",
    title: "failing patterns",
    of: (row) => (row.violating === null ? null : Math.min(Number(row.violating), Number.MAX_VALUE)),
    text: (row) => (row.violating === null ? "" : `${row.complete ? "" : "≥ "}${abridged(row.violating)}`),
    caption: "The number of words that violate the specification.",
  },
];

/** Whether one of two rows holds and the other is violated. */
const turns = (a, b) => a && b && a.verdict !== b.verdict && a.verdict !== "unknown" && b.verdict !== "unknown";

/** An axis with its values in rising order, and where each stands. A value that is no number goes by its position. */
function placed({ name, values }) {
  const numeric = values.every((value) => typeof value === "number");
  const sorted = numeric ? [...new Set(values)].sort((a, b) => a - b) : values;
  const places = numeric ? sorted : sorted.map((_, i) => i + 1);
  const edges = places.map((place, i) => (i === 0 ? place - ((places[1] ?? place + 1) - place) / 2 : (places[i - 1] + place) / 2));
  edges.push(2 * places.at(-1) - edges.at(-1));
  const title = numeric ? name : `${name}, by its place in the list`;
  return { name, title, values: sorted, places, edges, range: [edges[0], edges.at(-1)], leastStride: numeric ? 0 : 1 };
}

/** @param {object} data @param {object} row */
const rowName = (data, row) => data.axes.map(({ name }) => `${name} = ${row.parameters[name]}`).join(", ");

/** @param {object} data @param {object} row @param {object} shown */
const hint = (data, row, shown) => svg("title", {}, [`${rowName(data, row)}: ${row.error ?? `${row.verdict}, ${shown.text(row)}`}`]);

/** @param {object} data */
const verdictLegend = (data) => [
  ...Object.entries(VERDICT_COLOURS)
    .filter(([verdict]) => data.rows.some((row) => row.verdict === verdict))
    .map(([text, colour]) => ({ text, mark: { fill: colour } })),
  { text: "the verdict turns", mark: TURN_LINE },
];

/** @param {object} data @param {object} axis @param {object} shown */
function sweepPlot(data, axis, shown) {
  const byValue = new Map(data.rows.map((row) => [row.parameters[axis.name], row]));
  const rows = axis.values.map((value) => byValue.get(value));
  const steep = shown.card === "patterns" && rows.some((row) => shown.of(row) > 1000);
  const height = (row) => (steep ? Math.log10(1 + shown.of(row)) : shown.of(row));
  const heights = rows.filter((row) => shown.of(row) !== null).map(height);
  const [low, high] = [Math.min(0, ...heights), Math.max(0, ...heights)];
  const pad = (high - low || 1) * 0.08;
  const up = { title: steep ? `log10 (1 + ${shown.title})` : shown.title, range: [low - pad, high + pad] };
  const { picture, x, y, top, bottom, left, right } = chart(axis, up, 220, verdictLegend(data));
  picture.append(svg("path", { d: `M${left} ${y(0)}H${right}`, stroke: GREY }));
  rows.forEach((row, i) => {
    if (turns(rows[i - 1], row)) picture.append(svg("path", { class: "turn", d: `M${x(axis.edges[i])} ${top}V${bottom}`, ...TURN_LINE }));
    if (shown.of(row) === null) return;
    const dot = { cx: x(axis.places[i]), cy: y(height(row)), r: rows.length > 60 ? 2.5 : 5, fill: VERDICT_COLOURS[row.verdict] };
    picture.append(svg("circle", dot, [hint(data, row, shown)]));
  });
  return picture;
}

/** @param {object} data @param {object[]} axes @param {object} shown */
function sweepMap(data, [across, up], shown) {
  const key = (a, b) => JSON.stringify([a, b]);
  const byValues = new Map(data.rows.map((row) => [key(row.parameters[across.name], row.parameters[up.name]), row]));
  const at = (i, j) => byValues.get(key(across.values[i], up.values[j]));
  const size = (row) => (shown.card === "margin" ? Math.abs(shown.of(row)) : Math.log1p(shown.of(row)));
  const largest = data.rows.reduce((most, row) => Math.max(most, size(row)), 0) || 1;
  const { picture, x, y } = chart(across, up, 340, verdictLegend(data));
  const borders = [];
  across.values.forEach((_, i) =>
    up.values.forEach((_, j) => {
      const row = at(i, j);
      const [x0, x1, y0, y1] = [x(across.edges[i]), x(across.edges[i + 1]), y(up.edges[j]), y(up.edges[j + 1])];
      const paint = { fill: VERDICT_COLOURS[row.verdict], "fill-opacity": 0.15 + (0.6 * size(row)) / largest, stroke: "#fff" };
      picture.append(svg("path", { class: "cell", d: `M${x0} ${y0}H${x1}V${y1}H${x0}z`, ...paint }, [hint(data, row, shown)]));
      const fits = x1 - x0 > 7 * shown.text(row).length && y0 - y1 > 16;
      if (fits) picture.append(label((x0 + x1) / 2, (y0 + y1) / 2 + 4, shown.text(row), { "text-anchor": "middle" }));
      if (turns(at(i - 1, j), row)) borders.push(`M${x0} ${y0}V${y1}`);
      if (turns(at(i, j - 1), row)) borders.push(`M${x0} ${y0}H${x1}`);
    }),
  );
  for (const d of borders) picture.append(svg("path", { class: "turn", d, "stroke-linecap": "square", ...TURN_LINE }));
  return picture;
}

function drawSweep() {
  const data = JSON.parse(byId("data").textContent);
  document.title = `${data.title} – Dodona sweep`;
  byId("title").textContent = data.title;
  const tally = (verdict) => data.rows.filter((row) => row.verdict === verdict).length;
  const rest = tally("unknown") > 0 ? `, and is unknown for ${grouped(tally("unknown"))}` : "";
  byId("verdict").textContent = `Of ${counted(data.rows.length, "row")}, the specification holds for ${grouped(tally("holds"))}, is violated for ${grouped(tally("violated"))}${rest}.`;

  const varied = data.axes.filter((axis) => axis.values.length > 1);
  const axes = (varied.length > 0 ? varied : data.axes.slice(-1)).map(placed);
  if (axes.length > 2) byId("coverage").append(html("li", {}, ["With more than two parameters, there is only the table."]));
  for (const shown of SWEPT_FIGURES) {
    if (axes.length > 2 || data.rows.every((row) => shown.of(row) === null)) continue;
    const picture = axes.length === 1 ? sweepPlot(data, axes[0], shown) : sweepMap(data, axes, shown);
    fill(byId(`${shown.card}-card`), {}, [figure(picture, shown.card, shown.caption)]).hidden = false;
  }
  const names = data.axes.map(({ name }) => name);
  const cells = data.rows.map((row) => [
    ...names.map((name) => String(row.parameters[name])),
    row.error ? "failed" : row.verdict,
    ...SWEPT_FIGURES.map((shown) => shown.text(row)),
    [row.error, !row.error && !row.complete && "incomplete", ...row.warnings].filter(Boolean).join("; "),
  ]);
  byId("rows-card").append(table([...names, "verdict", ...SWEPT_FIGURES.map(({ title }) => title), ""], cells, names.length + 3));
}

drawSweep();
