// Elements, scales and axes. Text from the model only ever becomes a text node.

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

/** @param {string | number} count @param {string} noun */
const counted = (count, noun) => `${grouped(count)} ${noun}${String(count) === "1" ? "" : "s"}`;

/** A count of any size, in a few characters. @param {string} digits */
function abridged(digits) {
  return digits.length <= 24 ? grouped(digits) : `about ${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
}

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

/** @param {Element} picture @param {string} name @param {string} caption */
function figure(picture, name, caption) {
  const save = downloadButton("Save SVG", `${name}.svg`, "image/svg+xml", () => new XMLSerializer().serializeToString(picture));
  return html("figure", {}, [picture, html("figcaption", {}, [html("p", { class: "note" }, [caption]), save])]);
}

/** @param {string[]} headings @param {string[][]} rows @param {number} textColumn */
function table(headings, rows, textColumn = -1) {
  const line = (tag, cells) => html("tr", {}, cells.map((cell, i) => html(tag, i === textColumn ? { class: "text" } : {}, [cell])));
  const parts = [html("thead", {}, [line("th", headings)]), html("tbody", {}, rows.map((cells) => line("td", cells)))];
  return html("div", { class: "scroll", tabindex: 0 }, [html("table", {}, parts)]);
}

/** Round values between the ends. @param {number[]} range @param {number} leastStride */
function ticks([low, high], leastStride = 0) {
  const rough = (high - low) / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const stride = Math.max(leastStride, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
  const first = Math.ceil(low / stride);
  const count = Math.min(20, Math.floor(high / stride) - first + 1);
  return Array.from({ length: count }, (_, i) => Number(((first + i) * stride).toPrecision(12)));
}

/**
 * A picture with labelled axes and a legend, and the maps from data to its coordinates.
 * @param {{title: string, range: number[], leastStride?: number}} across
 * @param {{title: string, range: number[]}} up
 * @param {number} height
 * @param {{text: string, mark: Attributes}[]} legend
 */
function chart(across, up, height, legend) {
  const [width, left, right] = [800, 72, 786];
  const marks = [];
  let [at, top] = [left, 8];
  for (const { text, mark } of legend) {
    const room = 36 + 6.2 * clipped(text, 40).length;
    if (at + room > width) [at, top] = [left, top + 18];
    const flat = mark.fill === undefined;
    marks.push(svg("path", { d: flat ? `M${at} ${top + 5}h16` : `M${at} ${top}h16v10h-16z`, ...mark }));
    marks.push(label(at + 21, top + 9, clipped(text, 40)));
    at += room;
  }
  top += 22;
  const bottom = top + height;
  const picture = fill(canvas(width, bottom + 42, `${up.title} against ${across.title}`), {}, marks);
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
  const [x, y] = [scale(across.range, left, right), scale(up.range, bottom, top)];
  for (const value of ticks(across.range, across.leastStride)) {
    picture.append(svg("path", { d: `M${x(value)} ${top}V${bottom}`, stroke: RULE }));
    picture.append(label(x(value), bottom + 16, String(value), { "text-anchor": "middle", fill: GREY }));
  }
  for (const value of ticks(up.range)) {
    picture.append(svg("path", { d: `M${left} ${y(value)}H${right}`, stroke: RULE }));
    picture.append(label(left - 6, y(value) + 4, String(value), { "text-anchor": "end", fill: GREY }));
  }
  const centred = { "text-anchor": "middle", "font-size": 13 };
  picture.append(
    svg("path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: GREY, fill: "none" }),
    label((left + right) / 2, bottom + 35, clipped(across.title, 80), centred),
    label(-(top + bottom) / 2, 13, clipped(up.title, 36), { ...centred, transform: "rotate(-90)" }),
  );
  return { picture, x, y, top, bottom, left, right };
}
