// The grid of words, with its filter and its sorting.

const WIDEST_WORD = 260; // In pixels, so that all of it is in view beside its verdict.

/** Where each variable's cell lies. A space stands for steps left out. @param {object} data */
function columnsOf(data) {
  const { variables } = data;
  const size = Math.min(20, Math.min(WIDEST_WORD, innerWidth - 230) / variables.length);
  let at = 0;
  const columns = variables.map(({ proposition, step }, i) => {
    const apart = i > 0 && step > lastStepOf(variables[i - 1]) + 1;
    const left = at + (apart ? size / 3 : 0);
    at = left + size;
    return { left, step, proposition: propositionIndex(data, proposition) };
  });
  return { columns, size, cell: size < 4 ? size : size - 1, width: Math.max(at, 1) };
}

/** @param {object} data @param {ReturnType<typeof columnsOf>} layout */
function stepHeading(data, { columns, size, cell, width }) {
  const upright = size < 20 || columns.some(({ step }) => step > 99);
  const height = upright ? 14 + 6 * String(columns.at(-1)?.step ?? 0).length : 22;
  const heading = svg("svg", { width, height, "font-size": size < 13 ? 10 : 11, "aria-label": "step" });
  let free = 0; // Where the last label ends.
  columns.forEach(({ left, step, proposition }) => {
    heading.append(svg("rect", { x: left, y: height - 4, width: cell, height: 3, fill: propositionColour(proposition) }));
    if (left < free || left + size / 2 + 4 > width) return;
    free = left + (size < 13 ? 18 : size);
    const turned = label(8 - height, Math.max(8, left + size / 2 + 3), String(step), { transform: "rotate(-90)" });
    heading.append(upright ? turned : label(left + size / 2, 13, String(step), { "text-anchor": "middle" }));
  });
  return heading;
}

/** @param {string} bits @param {ReturnType<typeof columnsOf>} layout */
function wordCells(bits, { columns, size, cell, width }) {
  const paths = new Map(size < 4 ? [[RULE, `M0 1h${width}v14H0z`]] : []);
  columns.forEach(({ left, proposition }, i) => {
    if (size < 4 && bits[i] === "0") return;
    const colour = bits[i] === "1" ? propositionColour(proposition) : RULE;
    paths.set(colour, `${paths.get(colour) ?? ""}M${short(left)} 1h${short(Math.max(cell, 1))}v14H${short(left)}z`);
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
    sampled ? `Of ${wordCount(data)}, ${data.words.length} are listed: the extremes and a uniform sample${data.complete ? "" : " of those found"}.` : "",
    layout.width < 120 ? "" : "A star marks an extreme.",
  ].join(" ");
}

/** @param {object} data @param {object} word @param {ReturnType<typeof columnsOf>} layout */
function wordRow(data, word, layout) {
  const extreme = word.distinctions.join(", ");
  const remark = html("span", {}, [extreme === "" ? "" : layout.width < 120 ? ` · ${extreme}` : " ★"]);
  return html("tr", { "data-word": word.word, title: extreme }, [
    html("td", { class: "text" }, [word.violates ? "violates" : "ok", remark]),
    html("td", {}, [wordCells(word.word, layout)]),
    html("td", {}, [String(word.length)]),
    html("td", {}, [word.depth === undefined ? "–" : short(word.depth, 2)]),
  ]);
}

/** Returns a function that narrows the list to some words. @param {object} data @param {(word: object | null) => void} onChoose */
function drawWords(data, onChoose) {
  const layout = columnsOf(data);
  const rows = data.words.map((word) => ({ word, element: wordRow(data, word, layout) }));
  const body = html("tbody");
  const headings = [
    html("th", { class: "text" }, ["verdict"]),
    html("th", { class: "text" }, ["step", stepHeading(data, layout)]),
    html("th", { title: `The number of ${windowed(data) ? "windows in" : "steps at"} which a proposition holds` }, ["length"]),
    html("th", { title: "How far this word's witness goes into a proposition" }, ["depth"]),
  ];
  byId("words").append(html("thead", {}, [html("tr", {}, headings)]), body);
  byId("words-note").textContent = wordsNote(data, layout);
  byId("pattern").placeholder = `as in ${"1?0??".slice(0, Math.max(1, data.variables.length))}`;

  let within = rows;
  let chosen = null;
  const mark = selectable(body, (element) => choose(rows.find((row) => row.element === element)));
  const choose = (row) => {
    chosen = row;
    mark(row?.element);
    onChoose(row?.word ?? null);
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
    const visible = within.filter(({ word }) => [...pattern].every((wanted, i) => wanted === "?" || wanted === word.word[i]));
    visible.sort((a, b) => orders[byId("sort").value](a.word, b.word));
    body.replaceChildren(...visible.map((row) => row.element));
    const inAll = data.diagram.whole && within.length === rows.length && String(rows.length) !== data.count ? `, and ${abridged(countMatches(data, pattern))} of all${data.complete ? "" : " found"}` : "";
    byId("matches").textContent = pattern === "" && within.length === rows.length ? "" : `Matching: ${visible.length} of the ${rows.length} listed${inAll}.`;
    choose(visible.includes(chosen) ? chosen : visible[0]);
  };

  byId("pattern").addEventListener("input", refresh);
  byId("sort").addEventListener("change", refresh);

  chosen = rows.find(({ word }) => word.distinctions.includes("deepest")) ?? rows.find(({ word }) => word.violates) ?? rows[0];
  refresh();
  if (chosen) byId("words-scroll").scrollTop = chosen.element.offsetTop - byId("words-scroll").clientHeight / 2;
  return (/** @type {object[]} */ words) => {
    within = rows.filter(({ word }) => words.includes(word));
    refresh();
  };
}
