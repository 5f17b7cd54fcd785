// Elements, pictures and tables. Text from the model only ever becomes a text node.

// Okabe and Ito's colours, which readers with any colour blindness can tell apart.
const INK = "#1b2430";
const GREY = "#6b7684";
const RULE = "#e3e7ec";
const BLUE = "#0072b2";
const PROPOSITION_COLOURS = ["#d55e00", "#009e73", "#cc79a7", "#e69f00"];
const MODE_COLOURS = ["#56b4e9", "#f0e442", "#999999", "#0072b2"];

/** @param {number} index */
const propositionColour = (index) => PROPOSITION_COLOURS[index % PROPOSITION_COLOURS.length];

/** @typedef {Record<string, string | number>} Attributes */

/** @param {Element} element @param {Attributes} attributes @param {(Node | string)[]} children */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
const html = (tag, attributes = {}, children = []) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
const svg = (tag, attributes = {}, children = []) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
const byId = (id) => document.getElementById(id);

/** @param {number} value */
const short = (value, digits = 4) => String(Number(value.toPrecision(digits)));

/** @param {string | number} count */
const grouped = (count) => BigInt(count).toLocaleString("en-US");

/** A count of any size, such as "1.23e45". @param {string} digits */
const magnitude = (digits) => `${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;

/** In full, unless it is very long. @param {string | number | bigint} count */
const abridged = (count) => (String(count).length <= 24 ? grouped(count) : `about ${magnitude(String(count))}`);

/** @param {string | number} count @param {string} noun */
const counted = (count, noun) => `${abridged(count)} ${noun}${String(count) === "1" ? "" : "s"}`;

/** @param {string} text @param {number} most */
const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** @param {number} x @param {number} y @param {string} text @param {Attributes} attributes */
const label = (x, y, text, attributes = {}) => svg("text", { x, y, fill: INK, ...attributes }, [text]);

/** @param {number[][]} points */
const polyline = (points) => points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");

/** A picture that needs no style sheet, so that it looks the same when saved. */
function canvas(/** @type {number} */ width, /** @type {number} */ height, /** @type {string} */ description) {
  const attributes = { viewBox: `0 0 ${width} ${height}`, width, height, role: "img", "aria-label": description };
  return svg("svg", { ...attributes, "font-family": "Helvetica, Arial, sans-serif", "font-size": 12 }, [
    svg("rect", { width, height, fill: "#fff" }),
  ]);
}

/** @param {string} text @param {string} name @param {string} type @param {() => string} content */
function downloadButton(text, name, type, content) {
  const button = html("button", { type: "button" }, [text]);
  button.addEventListener("click", () => {
    const href = URL.createObjectURL(new Blob([content()], { type }));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  });
  return button;
}

/** All of a picture, even if it is shown folded. @param {SVGElement} picture */
function svgFile(picture) {
  const { width, height } = picture.firstChild.attributes;
  const whole = fill(picture.cloneNode(true), { viewBox: `0 0 ${width.value} ${height.value}`, height: height.value }, []);
  return new XMLSerializer().serializeToString(whole);
}

/** @param {Element} picture @param {string} name @param {string} caption */
function figure(picture, name, caption) {
  const save = downloadButton("Save SVG", `${name}.svg`, "image/svg+xml", () => svgFile(picture));
  return html("figure", {}, [picture, html("figcaption", {}, [html("p", { class: "note" }, [caption]), save])]);
}

/** @param {string[]} headings @param {string[][]} rows @param {number} textColumn */
function table(headings, rows, textColumn = -1) {
  const line = (tag, cells) => html("tr", {}, cells.map((cell, i) => html(tag, i === textColumn ? { class: "text" } : {}, [cell])));
  const parts = [html("thead", {}, [line("th", headings)]), html("tbody", {}, rows.map((cells) => line("td", cells)))];
  return html("div", { class: "scroll", tabindex: 0 }, [html("table", {}, parts)]);
}

/**
 * Makes a table's body one tab stop, with the arrow keys inside. Returns a function that marks a row, or none, as chosen.
 * @param {HTMLElement} body
 * @param {(row: HTMLElement, again: boolean) => void} onChoose `again` says that a click or Enter met the chosen row.
 */
function selectable(body, onChoose) {
  const isChosen = (row) => row.getAttribute("aria-selected") === "true";
  const mark = (chosen) => {
    const stop = chosen ?? (body.contains(document.activeElement) ? document.activeElement : body.rows[0]);
    for (const row of body.rows) fill(row, { "aria-selected": row === chosen, tabindex: row === stop ? 0 : -1 }, []);
  };
  body.addEventListener("click", ({ target }) => target.closest("tr") && onChoose(target.closest("tr"), isChosen(target.closest("tr"))));
  body.addEventListener("keydown", (event) => {
    const at = event.target.sectionRowIndex;
    const next = body.rows[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: body.rows.length - 1, Enter: at, " ": at }[event.key]];
    if (!next) return;
    event.preventDefault();
    next.focus();
    onChoose(next, isChosen(next) && ["Enter", " "].includes(event.key));
  });
  mark(null);
  return mark;
}
