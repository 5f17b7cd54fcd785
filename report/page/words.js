// The grid of words, with its filter and its sorting.

const MOST_COLUMNS = 300;

/** Where each variable's cell lies. A space stands for steps left out. @param {object} data */
function columnsOf(data) {
  const variables = data.variables.slice(0, MOST_COLUMNS);
  const size = variables.length <= 10 ? 20 : variables.length <= 20 ? 13 : variables.length <= 40 ? 8.5 : 5;
  let at = 0;
  const columns = variables.map(({ proposition, step }, i) => {
    const apart = i > 0 && step > lastStepOf(variables[i - 1]) + 1;
    const left = at + (apart ? size / 3 : 0);
    at = left + size;
    return { left, step, proposition: propositionIndex(data, proposition) };
  });
  return { columns, size, width: Math.max(at, 1) };
}

/** @param {object} data @param {ReturnType<typeof columnsOf>} layout */
function stepHeading(data, { columns, size, width }) {
  const upright = size < 20 || columns.some(({ step }) => step > 99);
  const height = upright ? 14 + 6 * String(columns.at(-1)?.step ?? 0).length : 22;
  const heading = svg("svg", { width, height, "font-size": size < 13 ? 8.5 : 11, "aria-label": "step" });
  let free = 0; // Where the last label ends.
  columns.forEach(({ left, step, proposition }) => {
    heading.append(svg("rect", { x: left, y: height - 4, width: size - 1, height: 3, fill: propositionColour(proposition) }));
    if (left < free) return;
    free = left + (size < 13 ? 12 : size);
    const turned = label(8 - height, left + size / 2 + 3, String(step), { transform: "rotate(-90)" });
    heading.append(upright ? turned : label(left + size / 2, 13, String(step), { "text-anchor": "middle" }));
  });
  return heading;
}

/** @param {string} bits @param {ReturnType<typeof columnsOf>} layout */
function wordCells(bits, { columns, size, width }) {
  const paths = new Map();
  columns.forEach(({ left, proposition }, i) => {
    const colour = bits[i] === "1" ? propositionColour(proposition) : "#e3e7ec";
    paths.set(colour, `${paths.get(colour) ?? ""}M${left} 1h${size - 1}v14h${1 - size}z`);
  });
  const cells = [...paths].map(([colour, d]) => svg("path", { d, fill: colour }));
  return svg("svg", { width, height: 16, role: "img", "aria-label": bits || "the empty word" }, cells);
}

/** How many of all the words fit, counted on the diagram. @param {object} data @param {string} pattern */
function countMatches(data, pattern) {
  let below = [1n];
  for (let level = data.diagram.levels.length; level-- > 0; ) {
    const wanted = pattern[data.order[level] - 1];
    const through = (child, barred) => (child < 0 || wanted === barred ? 0n : below[child]);
    below = data.diagram.levels[level].map(([low, high]) => through(low, "1") + through(high, "0"));
  }
  return below[0] ?? 0n;
}

/** @param {object} data @param {ReturnType<typeof columnsOf>} layout */
function wordsNote(data, layout) {
  const sampled = String(data.words.length) !== data.count;
  return [
    data.variables.length > 0 ? `A row is one way to behave: it is filled ${windowed(data) ? "in the windows, headed by their first steps," : "at the steps"} where a proposition holds.` : "No proposition can hold where the specification reads it, so there is one word, the empty one.",
    sampled ? `Of ${grouped(data.count)} words, ${data.words.length} are listed: the extremes and a uniform sample.` : "",
    layout.width < 220 ? "" : "A star marks an extreme.",
    data.variables.length > MOST_COLUMNS ? `The first ${MOST_COLUMNS} variables are drawn.` : "",
  ].join(" ");
}

/** @param {object} data @param {object} word @param {ReturnType<typeof columnsOf>} layout */
function wordRow(data, word, layout) {
  const extreme = word.distinctions.join(", ");
  const remark = html("span", {}, [extreme === "" ? "" : layout.width < 220 ? ` · ${extreme}` : " ★"]);
  return html("tr", { tabindex: -1, "aria-selected": "false", "data-word": word.word, title: extreme }, [
    html("td", {}, [wordCells(word.word, layout)]),
    html("td", {}, [String(word.length)]),
    html("td", {}, [word.depth === undefined ? "–" : short(word.depth, 2)]),
    html("td", { class: "text" }, [word.violates ? "violates" : "ok", remark]),
  ]);
}

/** Returns a function that narrows the list to some words. @param {object} data @param {(word: object) => void} onChoose */
function drawWords(data, onChoose) {
  const layout = columnsOf(data);
  const rows = data.words.map((word) => ({ word, element: wordRow(data, word, layout) }));
  const body = html("tbody");
  const headings = [
    html("th", { class: "text" }, ["step", stepHeading(data, layout)]),
    html("th", { title: `The number of ${windowed(data) ? "windows in" : "steps at"} which a proposition holds` }, ["length"]),
    html("th", { title: "How far this word's witness goes into a proposition" }, ["depth"]),
    html("th", { class: "text" }, ["verdict"]),
  ];
  byId("words").append(html("thead", {}, [html("tr", {}, headings)]), body);
  byId("words-note").textContent = wordsNote(data, layout);
  byId("pattern").placeholder = `as in ${"1?0??".slice(0, Math.max(1, data.variables.length))}`;

  let within = rows;
  let visible = rows;
  let chosen = null;
  const choose = (row) => {
    if (chosen) fill(chosen.element, { "aria-selected": "false", tabindex: -1 }, []);
    chosen = row;
    fill(row.element, { "aria-selected": "true", tabindex: 0 }, []);
    onChoose(row.word);
  };
  const orders = {
    word: (a, b) => (a.word < b.word ? -1 : 1),
    length: (a, b) => b.length - a.length,
    depth: (a, b) => (b.depth ?? -1) - (a.depth ?? -1),
  };
  const refresh = () => {
    const pattern = byId("pattern").value.replaceAll(/\s/g, "");
    if (!/^[01?]*$/.test(pattern) || pattern.length > data.variables.length) {
      byId("matches").textContent = `A pattern has up to ${data.variables.length} of 0, 1 and ?, one for each column.`;
      return;
    }
    visible = within.filter(({ word }) => [...pattern].every((wanted, i) => wanted === "?" || wanted === word.word[i]));
    visible.sort((a, b) => orders[byId("sort").value](a.word, b.word));
    body.replaceChildren(...visible.map((row) => row.element));
    const inAll = data.diagram.whole && within.length === rows.length && String(rows.length) !== data.count ? `, and ${grouped(countMatches(data, pattern))} of all` : "";
    byId("matches").textContent = pattern === "" && within.length === rows.length ? "" : `Matching: ${visible.length} of the ${rows.length} listed${inAll}.`;
    if (chosen && visible.length > 0 && !visible.includes(chosen)) choose(visible[0]);
  };

  for (const row of rows) row.element.addEventListener("click", () => choose(row));
  body.addEventListener("keydown", (event) => {
    const at = visible.indexOf(chosen);
    const next = visible[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: visible.length - 1 }[event.key]];
    if (!next) return;
    event.preventDefault();
    choose(next);
    next.element.focus();
  });
  byId("pattern").addEventListener("input", refresh);
  byId("sort").addEventListener("change", refresh);
  refresh();

  const first = rows.find(({ word }) => word.distinctions.includes("deepest")) ?? rows.find(({ word }) => word.violates) ?? rows[0];
  if (first) choose(first);
  if (first) byId("words-scroll").scrollTop = first.element.offsetTop - byId("words-scroll").clientHeight / 2;
  return (/** @type {object[]} */ words) => {
    within = rows.filter(({ word }) => words.includes(word));
    refresh();
  };
}
