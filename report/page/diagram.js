// The diagram, beside the size of each level before and after reduction.

const MOST_LEVELS = 300;
const MOST_UNFOLDED = 40;
const UNREDUCED_BAR = "#b9c1cb";

/** Bars on a logarithmic scale, one pair a level. */
function drawLevelBars(/** @type {object} */ diagram, /** @type {number} */ shown, /** @type {Function} */ y, /** @type {number} */ row) {
  const left = 620;
  const size = (count) => Math.log10(Number(String(count).slice(0, 15))) + Math.max(0, String(count).length - 15) + 0.3;
  const longest = Math.max(1, ...diagram.unreduced.slice(0, shown).map(size));
  const thick = Math.min(9, row / 2 - 2);
  const bars = svg("g", { "font-size": 10 }, [
    svg("rect", { x: left, y: 5, width: 10, height: 9, fill: UNREDUCED_BAR }),
    label(left + 14, 13, "unreduced", { "font-size": 11 }),
    svg("rect", { x: left + 82, y: 5, width: 10, height: 9, fill: BLUE }),
    label(left + 96, 13, "reduced", { "font-size": 11 }),
    label(left, 27, "nodes a level, on a log scale", { fill: GREY, "font-size": 11 }),
  ]);
  for (let level = 0; level < shown; ++level) {
    [diagram.unreduced[level], diagram.reduced[level]].forEach((count, after) => {
      const [width, top] = [(110 * size(count)) / longest, y(level) + (after ? 1 : -thick - 1)];
      bars.append(svg("rect", { x: left, y: top, width, height: thick, fill: after ? BLUE : UNREDUCED_BAR }));
      bars.append(label(left + width + 4, top + thick - 1, String(count).length > 9 ? magnitude(String(count)) : grouped(count)));
    });
  }
  return bars;
}

/** Cuts the picture off at `height`, with a button for the rest. @param {SVGElement} picture @param {number} height @param {number} levels */
function makeFoldable(picture, height, levels) {
  const { width, height: whole } = picture.viewBox.baseVal;
  const button = html("button", { id: "unfold", type: "button" }, []);
  const show = (all) => {
    picture.setAttribute("viewBox", `0 0 ${width} ${all ? whole : height}`);
    picture.setAttribute("height", all ? whole : height);
    button.setAttribute("aria-expanded", String(all));
    button.textContent = all ? "Fold the diagram" : `Show all ${levels} levels`;
  };
  button.addEventListener("click", () => show(button.getAttribute("aria-expanded") === "false"));
  show(false);
  picture.after(button);
}

/** @param {object} data */
function drawDiagram(data) {
  const { levels, whole } = data.diagram;
  if (levels.length === 0 || data.count === "0") {
    byId("diagram-card").append(html("p", { class: "note" }, ["The diagram has no node besides its two terminals."]));
    return () => {};
  }
  const shown = Math.min(levels.length, MOST_LEVELS);
  const widest = Math.max(2, ...levels.slice(0, shown).map((level) => level.length));
  const small = data.nodes <= 40;
  const row = shown <= 8 ? 54 : shown <= 16 ? 38 : 25;
  const gap = Math.min(80, (small ? 440 : 520) / widest);
  const radius = Math.max(1.5, Math.min(9, gap / 2.6, row / 4.5));
  const y = (level) => 48 + row * level;
  const x = (level, node) => (small ? 300 : 340) + gap * (node - ((levels[level]?.length ?? 1) - 1) / 2);
  // Where both edges of a node agree, they bow apart so that each can be seen.
  const edge = (level, node, value) => {
    const [low, high] = levels[level][node];
    const [from, to] = [x(level, node), x(level + 1, value ? high : low)];
    const bow = low === high ? (value ? radius : -radius) : 0;
    return `M${from} ${y(level)}Q${(from + to) / 2 + bow} ${y(level + 0.5)} ${to} ${y(level + 1)}`;
  };
  const dashes = (value) => (value ? {} : { "stroke-dasharray": "4 3" });
  const falseX = 570;

  const picture = canvas(800, y(shown) + 22, "The decision diagram, and its nodes on each level");
  for (const value of [0, 1]) {
    const [live, dead] = [[], []];
    levels.slice(0, shown).forEach((nodes, level) =>
      nodes.forEach((children, node) => {
        if (children[value] >= 0) live.push(edge(level, node, value));
        else if (small) dead.push(`M${x(level, node)} ${y(level)}Q${falseX} ${y(level + 0.7)} ${falseX} ${y(shown)}`);
      }),
    );
    picture.append(svg("path", { d: dead.join(""), fill: "none", stroke: "#ccd2da", ...dashes(value) }));
    picture.append(svg("path", { d: live.join(""), fill: "none", stroke: GREY, "stroke-width": widest > 30 ? 0.35 : 1.1, ...dashes(value) }));
  }
  const chosen = picture.appendChild(svg("g", { class: "chosen", stroke: PROPOSITION_COLOURS[0], "stroke-width": 3.2, fill: "none" }));
  const circles = picture.appendChild(svg("g", { fill: "#fff", stroke: INK, "stroke-width": radius > 3 ? 1.2 : 0.5 }));
  for (let level = 0; level < shown; ++level) {
    const variable = data.variables[data.order[level] - 1];
    picture.append(label(windowed(data) ? 100 : 66, y(level) + 4, `${clipped(variable.proposition, 6)}@${spanText(variable)}`, { "text-anchor": "end", fill: GREY }));
    levels[level].forEach((_, node) => circles.append(svg("circle", { cx: x(level, node), cy: y(level), r: radius })));
  }
  const terminal = (at, text) => [
    svg("rect", { x: at - 10, y: y(shown) - 10, width: 20, height: 20, fill: "#fff", stroke: INK }),
    label(at, y(shown) + 4, text, { "text-anchor": "middle" }),
  ];
  if (shown === levels.length) picture.append(...terminal(x(shown, 0), "1"), ...(small ? terminal(falseX, "0") : []));
  picture.append(drawLevelBars(data.diagram, shown, y, row));

  const caption = [
    `${counted(data.nodes, "node")} and width ${grouped(data.width)}, against ${abridged(data.diagram.unreduced_nodes)} and ${abridged(data.diagram.unreduced_width)} unreduced.`,
    "Solid edges are true and dashed edges false. The thick path is the chosen word.",
    data.complete ? "" : "It has only the words that were found before the stop.",
    small ? "" : "Edges to the false terminal are left out.",
    whole ? "" : "The diagram is too large to draw, so this is that of the listed words.",
    shown < levels.length ? `The first ${shown} levels are drawn.` : "",
  ];
  byId("diagram-card").append(figure(picture, "diagram", caption.join(" ")));
  if (shown > MOST_UNFOLDED) makeFoldable(picture, y(MOST_UNFOLDED / 2 - 0.5), shown);

  return (/** @type {object | null} */ word) => {
    chosen.replaceChildren();
    for (let level = 0, node = 0; word && level < shown; ++level) {
      const value = Number(word.word[data.order[level] - 1]);
      if (levels[level][node][value] < 0) return chosen.replaceChildren(); // A stopped run had not yet found it.
      chosen.append(svg("path", { d: edge(level, node, value), ...dashes(value) }));
      node = levels[level][node][value];
    }
  };
}
