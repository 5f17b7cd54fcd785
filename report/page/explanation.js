// Why the model fails: sentences, a bar for each source, and the ways by their scales.

/** A figure that is only bounded shows both its ends. @param {number | null} high @param {number | undefined} low */
function scaleText(high, low) {
  if (high === null) return `above ${short(low)}`;
  return low === undefined ? short(high, 3) : `${short(low, 3)} to ${short(high, 3)}`;
}

/** @param {string[]} heads @param {(Node | string)[][]} rows */
const plainTable = (heads, rows) =>
  html("div", { class: "scroll" }, [
    html("table", { class: "plain" }, [
      html("tr", {}, heads.map((head) => html("th", { scope: "col" }, [head]))),
      ...rows.map((row) => html("tr", {}, row.map((cell) => html("td", {}, [cell])))),
    ]),
  ]);

/** @param {object} explanation */
function drawExplanation({ sentences, sources, ways }) {
  const card = byId("explanation-card");
  card.hidden = false;
  card.append(html("p", {}, [sentences.join(" ")]));
  const greatest = Math.max(...sources.map(({ share }) => share ?? 0));
  const bar = (share) => html("meter", { min: 0, max: greatest || 1, value: share ?? 0 });
  const rows = sources.map(({ name, share, limit, limit_above: above }) => [name, bar(share), share === null ? "–" : short(share), scaleText(limit, above)]);
  if (rows.length > 0) card.append(plainTable(["source", "", "share in the worst case", "fails from scale"], rows));
  if (ways.length === 0) return;
  const mildest = ways.map(({ word, scale, scale_above: above }) => [html("code", {}, [word]), scaleText(scale, above)]);
  card.append(plainTable(["way of failing", "from scale"], mildest));
}
