// The page of a sweep: plots against one parameter, or maps over two.

const VERDICT_COLOURS = { holds: BLUE, "fails between samples": PROPOSITION_COLOURS[3], violated: PROPOSITION_COLOURS[0], unknown: GREY };
const TURN_LINE = { stroke: INK, "stroke-width": 2.5 };

/** What can be plotted of a row, or null. Counts differ by orders of magnitude. */
const SWEPT_FIGURES = [
  {
    card: "margin",
    title: "margin",
    isBound: (row) => !row.margin_attained,
    of: (row) => row.margin,
    text: (row) => (row.margin === null ? "" : `${row.margin_attained ? "" : "≥ "}${short(row.margin, 3)}`),
    caption: "How near the executions come to the unsafe set, or minus how deep they go into it.",
  },
  {
    card: "patterns",
    title: "failing words",
    isBound: (row) => !row.complete,
    of: (row) => (row.violating === null ? null : Math.min(Number(row.violating), Number.MAX_VALUE)),
    text: (row) => (row.violating === null ? "" : `${row.complete ? "" : "≥ "}${abridged(row.violating)}${row.windowed ? " by windows" : ""}`),
    caption: "The number of words that violate the specification. Under windows, it counts window words.",
  },
];

/** Whether one of two rows holds and the other fails. */
const turns = (a, b) => a && b && (a.verdict === "holds") !== (b.verdict === "holds") && a.verdict !== "unknown" && b.verdict !== "unknown";

/** An axis with its values in rising order, and where each stands. A value that is no number goes by its position. */
function placed({ name, values }) {
  const numeric = values.every((value) => typeof value === "number");
  const sorted = numeric ? [...new Set(values)].sort((a, b) => a - b) : values;
  const places = numeric ? sorted : sorted.map((_, i) => i + 1);
  const edges = places.map((place, i) => (i === 0 ? place - ((places[1] ?? place + 1) - place) / 2 : (places[i - 1] + place) / 2));
  edges.push(2 * places.at(-1) - edges.at(-1));
  return { name, title: name, values: sorted, places, edges, range: [edges[0], edges.at(-1)] };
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
    const arrow = { class: "bound", d: `M${dot.cx - 5} ${dot.cy}h10m-5 0v-14m-4 5l4 -5l4 5`, fill: "none", stroke: dot.fill, "stroke-width": 2 };
    picture.append(shown.isBound(row) ? svg("path", arrow, [hint(data, row, shown)]) : svg("circle", dot, [hint(data, row, shown)]));
  });
  return picture;
}

/** @param {object} data @param {object[]} axes @param {object} shown */
function sweepMap(data, [across, up], shown) {
  const key = (a, b) => JSON.stringify([a, b]);
  const byValues = new Map(data.rows.map((row) => [key(row.parameters[across.name], row.parameters[up.name]), row]));
  const at = (i, j) => byValues.get(key(across.values[i], up.values[j]));
  const size = (row) => (shown.card === "margin" ? Math.abs(shown.of(row)) : Math.log1p(shown.of(row)));
  const darkest = data.rows.filter((row) => !shown.isBound(row)).reduce((most, row) => (most && size(most) >= size(row) ? most : row), null);
  const shade = (row) => 0.15 + (shown.isBound(row) ? 0 : (0.6 * size(row)) / (size(darkest) || 1));
  const scale = [
    { text: data.rows.some(shown.isBound) ? "0, or only a bound" : "0", mark: { fill: INK, "fill-opacity": 0.15 } },
    ...(darkest ? [{ text: shown.text(darkest).replace("-", ""), mark: { fill: INK, "fill-opacity": 0.75 } }] : []),
  ];
  const { picture, x, y } = chart(across, up, 340, [...verdictLegend(data), ...scale]);
  const borders = [];
  across.values.forEach((_, i) =>
    up.values.forEach((_, j) => {
      const row = at(i, j);
      const [x0, x1, y0, y1] = [x(across.edges[i]), x(across.edges[i + 1]), y(up.edges[j]), y(up.edges[j + 1])];
      const paint = { fill: VERDICT_COLOURS[row.verdict], "fill-opacity": shade(row), stroke: "#fff" };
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

/** @param {object} data @param {object} row */
function showRow(data, row) {
  const lines = [row.error, row.question && `It checks ${row.question}.`, ...row.findings, ...row.warnings.map((one) => `Warning: ${one}.`)];
  byId("row").replaceChildren(
    html("p", {}, [html("strong", {}, [`${rowName(data, row)}: ${row.error ? "failed" : row.verdict}`])]),
    ...lines.filter(Boolean).map((line) => html("p", { class: "note" }, [line])),
    html("p", {}, ["For its own page: ", html("code", { id: "command" }, [`${data.command}${row.assignments} --report row.html`])]),
  );
}

/** @param {object} data */
function drawRows(data) {
  const columns = [
    ...data.axes.map(({ name }) => ({ title: name, of: (row) => row.parameters[name], text: (row) => String(row.parameters[name]) })),
    { title: "verdict", of: (row) => row.verdict, text: (row) => (row.error ? "failed" : row.verdict) },
    ...SWEPT_FIGURES,
    ...(data.rows.some((row) => row.scale_text) ? [{ title: "fails from scale", of: (row) => row.scale ?? row.scale_above, text: (row) => row.scale_text }] : []),
  ];
  const rowOf = new Map(data.rows.map((row) => [html("tr", {}, columns.map(({ text }) => html("td", {}, [text(row)]))), row]));
  const elements = [...rowOf.keys()];
  const body = html("tbody", {}, elements);
  const choose = (element) => {
    mark(element);
    showRow(data, rowOf.get(element));
  };
  const mark = selectable(body, choose);
  const sortBy = (index) => {
    const rising = headings[index].getAttribute("aria-sort") !== "ascending";
    const key = (element) => columns[index].of(rowOf.get(element)) ?? -Infinity;
    headings.forEach((heading, i) => fill(heading, { "aria-sort": i !== index ? "none" : rising ? "ascending" : "descending" }, []));
    fill(body, {}, [...elements].sort((a, b) => (rising ? 1 : -1) * ((key(a) > key(b)) - (key(a) < key(b)))));
  };
  const headings = columns.map(({ title }) => html("th", { "aria-sort": "none" }, [title]));
  headings.forEach((heading, i) => heading.addEventListener("click", () => sortBy(i)));
  body.addEventListener("keydown", ({ key, target }) => {
    const at = headings.findIndex((heading) => heading.getAttribute("aria-sort") !== "none");
    const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!move) return;
    sortBy(Math.max(0, Math.min(columns.length - 1, at + move)));
    target.focus();
  });
  const grid = html("table", { id: "rows", role: "grid", "aria-label": "Rows; the left and right arrows sort them" }, [html("thead", {}, [html("tr", {}, headings)]), body]);
  byId("rows-card").append(html("div", { class: "scroll" }, [grid]));
  choose(elements[data.best ?? 0]);
}

/** What all rows have in common. @param {object} data */
function drawQuestion(data) {
  const [first, ...others] = data.rows.filter((row) => !row.error);
  const alike = first && others.every((row) => row.question === first.question);
  const lines = [
    first && (alike ? `Each row checks ${first.question}.` : `The rows differ in what they check; the first checks ${first.question}.`),
    ...(first?.findings ?? []).filter((line) => others.every((row) => row.findings.includes(line))),
    `Each row is ${data.command}, with its values. Nothing is claimed between these values.`,
  ];
  for (const line of lines.filter(Boolean)) byId("coverage").append(html("li", { class: "caution" }, [line]));
}

function drawSweep() {
  const data = JSON.parse(byId("data").textContent);
  data.rows.forEach((row, i) => Object.assign(row, data.details[i], row.between_samples === "violated" ? { verdict: "fails between samples" } : {}));
  document.title = `${data.title} – Dodona sweep`;
  byId("title").textContent = data.title;
  byId("verdict").textContent = data.headline;
  drawQuestion(data);

  const varied = data.axes.filter((axis) => axis.values.length > 1);
  const axes = (varied.length > 0 ? varied : data.axes.slice(-1)).map(placed);
  if (axes.length > 2) byId("coverage").append(html("li", {}, ["With more than two parameters, there is only the table."]));
  for (const shown of SWEPT_FIGURES) {
    if (axes.length > 2 || data.rows.every((row) => shown.of(row) === null)) continue;
    const picture = axes.length === 1 ? sweepPlot(data, axes[0], shown) : sweepMap(data, axes, shown);
    const bounds = axes.length === 1 && data.rows.some((row) => shown.of(row) !== null && shown.isBound(row)) ? " An arrow is a lower bound: the value may lie anywhere above it." : "";
    fill(byId(`${shown.card}-card`), {}, [figure(picture, shown.card, shown.caption + bounds)]).hidden = false;
  }
  drawRows(data);
}

drawSweep();
