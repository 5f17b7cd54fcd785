// A large result at a glance: its words over a few windows, and its shortest rules.

/** Such as "3–5", in steps or scaled to time. @param {{step: number, last_step?: number}} window */
function spanText({ step, last_step: lastStep = step }, scale = 1) {
  return lastStep > step ? `${short(step * scale, 6)}–${short(lastStep * scale, 6)}` : short(step * scale, 6);
}

/** @param {object} data @param {(words: object[]) => void} onNarrow */
function drawOverview(data, onNarrow) {
  const { variables, words } = data.overview;
  const heading = (window) =>
    html("th", { title: `${window.event}, steps ${spanText(window)}` }, [
      data.propositions.length > 1 || window.event.startsWith("!") ? html("div", {}, [clipped(window.event, 14)]) : "",
      spanText(window),
      data.dt ? html("div", { class: "note" }, [`t = ${spanText(window, data.dt)}`]) : "",
    ]);
  const cell = (bit, i) => {
    const colour = bit === "1" ? propositionColour(propositionIndex(data, variables[i].proposition)) : RULE;
    return html("td", {}, [html("span", { class: "cell", style: `background: ${colour}`, role: "img", "aria-label": bit })]);
  };
  const rows = words.map(({ word, count, violates, meets }) =>
    html("tr", { "data-window-word": word }, [
      html("td", { class: "text" }, [!violates ? "ok" : meets ? "some violate" : "violates"]),
      ...[...word].map(cell),
      html("td", {}, [count.length > 12 ? magnitude(count) : grouped(count)]),
    ]),
  );
  const body = html("tbody", {}, rows);
  const mark = selectable(body, (row, again) => {
    mark(again ? null : row);
    onNarrow(again ? data.words : words[rows.indexOf(row)].listed.map((index) => data.words[index]));
  });
  const headings = [html("th", { class: "text" }, ["steps"]), ...variables.map(heading), html("th", {}, [data.complete ? "words" : "found"])];
  const depth = ({ depth: value, attained }) => html("th", {}, [value === undefined ? "?" : `${attained ? "" : "≤ "}${short(value, 3)}`]);
  const depths = [html("th", { class: "text" }, ["depth"]), ...variables.map(depth), html("th", {}, [])];
  const head = variables.some((window) => window.depth !== undefined) ? [headings, depths] : [headings];
  byId("overview").append(html("thead", {}, head.map((cells) => html("tr", {}, cells))), body);
  byId("overview-card").hidden = false;
}

/** @param {object} data */
function drawRules(data) {
  const all = data.all_rules;
  const note = all
    ? "Every word keeps these, and whatever keeps them all is a word."
    : `The shortest of ${counted(data.rule_count, "rule")} that every word keeps. --rules prints them all.`;
  const list = html("ul", { id: "rules" }, data.rules.map((rule) => html("li", {}, [html("code", {}, [clipped(rule, 300)])])));
  fill(byId("rules-card"), {}, [html("p", { class: "note" }, [note]), list]).hidden = false;
}
