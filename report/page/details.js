// The text of the page: the verdict, the chosen execution and the paths.

/** The steps at which a proposition can hold. @param {object} data @param {number} index */
const stepsOf = (data, index) =>
  data.variables
    .filter(({ proposition }) => proposition === data.propositions[index].name)
    .flatMap((variable) => Array.from({ length: lastStepOf(variable) - variable.step + 1 }, (_, i) => variable.step + i));

/** Rising steps, as the first and last of each run. @param {number[]} steps */
function runsOf(steps) {
  const runs = [];
  for (const step of steps) {
    if (runs.at(-1)?.[1] === step - 1) runs.at(-1)[1] = step;
    else runs.push([step, step]);
  }
  return runs;
}

/** @param {number[]} steps */
function stepList(steps) {
  const runs = runsOf(steps).map(([first, last]) => (first === last ? `${first}` : `${first}–${last}`));
  const listed = runs.length > 20 ? [...runs.slice(0, 19), "…", runs.at(-1)] : runs;
  return steps.length === 0 ? "no step" : `step${steps.length > 1 ? "s" : ""} ${listed.join(", ")}`;
}

/** @param {object} approach */
function approachText({ proposition, value, step, time, distance, attained, or_later: orLater }) {
  const gap = `${attained ? "" : "at least "}${short(distance, 6)} short of ${value ? "holding" : "failing"}`;
  return `Closest: ${proposition} is ${gap}, at step ${step} (t = ${short(time, 6)})${orLater ? " or later" : ""}.`;
}

/** Such as "at least 12 window words". @param {object} data */
const wordCount = (data) => `${data.complete ? "" : "at least "}${counted(data.count, windowed(data) ? "window word" : "word")}`;

/** Its class, its headline, and what stands before and after the formula. @param {object} data */
function verdictText(data) {
  if (data.verdict === "unknown") return ["unknown", "Unknown.", "No violation of", " was found, but none is ruled out."];
  if (data.verdict === "violated") {
    const ways = ` in ${data.complete ? "" : "at least "}${counted(data.violating, "distinct way")}${windowed(data) ? " by windows" : ""}, out of ${wordCount(data)}.`;
    return ["violated", "Violated.", "The system can break", data.claim?.timed ? "." : ways];
  }
  if (data.between_samples === "violated") return ["violated", "Holds only at the samples.", "Between them the system can break", "."];
  const sampled = data.continuous && data.between_samples !== "holds";
  return ["holds", sampled ? "Holds at the samples." : "Holds.", "Every execution meets", sampled ? " there." : "."];
}

/** @param {object} data */
function drawVerdict(data) {
  document.title = `${data.title} – Dodona report`;
  byId("title").textContent = data.title;
  const [kind, headline, before, after] = verdictText(data);
  fill(byId("verdict"), { class: kind }, [html("strong", {}, [headline]), ` ${before} `, html("code", {}, [data.specification]), after]);

  data.propositions.forEach(({ name, text, steps_read: read }, index) => {
    if (data.claim?.timed && name === text) return;
    const swatch = html("span", { class: "swatch", style: `background: ${propositionColour(index)}` });
    const meaning = [...(name === text ? [] : [html("code", {}, [name]), " is "]), html("code", {}, [clipped(text, 300)]), data.middle];
    const among = read > data.steps ? "" : ", of those that the specification reads";
    const finding = read === 0 ? "the specification does not read it" : `can hold ${windowed(data) ? "within" : "at"} ${stepList(stepsOf(data, index))}${among}`;
    byId("propositions").append(html("li", {}, [swatch, ...meaning, data.claim?.timed ? "." : `${name === text && read > 0 ? "" : ", and"} ${finding}.`]));
  });

  const sampled = data.dt ? `, sampled every ${short(data.dt)} up to time ${short(data.dt * data.horizon)}` : "";
  const borderline = data.borderline === 0 ? " No question was too close to call." : "";
  if (!data.claim?.timed) byId("coverage").append(html("li", {}, [`The words cover steps 0 to ${grouped(data.horizon)}${sampled}.${borderline}`]));
  if (data.parameters_text) byId("coverage").append(html("li", { class: "caution" }, [data.parameters_text]));
  for (const claim of data.claims) byId("coverage").append(html("li", { class: "caution claim" }, [claim]));
  for (const approach of data.closest ?? []) byId("coverage").append(html("li", {}, [approachText(approach)]));
  const atMost = data.count_at_most === undefined ? "" : `: at most ${abridged(data.count_at_most)} in all`;
  const conditions = (data.only ?? []).map((one) => `${one.value ? "" : "!"}${one.proposition}@${spanText(one)}`);
  const cautions = [
    data.unsettled > 0 && `In doubt: the arithmetic could not settle ${counted(data.unsettled, "comparison")}.`,
    data.borderline > data.unsettled && `Too close to call, and counted as feasible: ${counted(data.borderline - data.unsettled, "question")}.`,
    data.verdict_only && "Every word that would violate is ruled out. The others are not listed.",
    !data.complete && !data.verdict_only && `Incomplete: a limit ended the work early. These words are real, but there may be more${atMost}.`,
    data.only && `Only the executions with ${conditions.join(" & ")} are described.`,
    !data.all_quantities && `Only the first ${data.quantities.length} constrained quantities are plotted.`,
    ...data.warnings.map((warning) => `Warning: ${warning}.`),
  ];
  for (const caution of cautions.filter(Boolean)) byId("coverage").append(html("li", { class: "caution" }, [caution]));
}

/** @param {{jumps: object[], blocked: boolean, last_step: number}} path */
function pathText({ jumps, blocked, last_step: lastStep, initial_mode: start }) {
  const events = jumps.map(({ step, from, to, face }, i) => `${i === 0 ? from : ""} → ${to} at ${step}${face ? ` on ${face}` : ""}`);
  return `${events.join("") || (start ? `${start}, no jump` : "no jump")}${blocked ? `; blocks after step ${lastStep}` : ""}`;
}

/** A cell that a spreadsheet shows and never evaluates. @param {string} text */
const csvText = (text) => `"${/^[=+\-@\t\r]/.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;

/** As `query --match WORD --csv` writes it. A line break within quotes begins no row. @param {object} data @param {object} word */
const executionCsv = (data, word) => data.csv_heading + word.csv.replaceAll(/(?:"[^"]*"|[^"\n])+\n/g, (row) => `match,"${word.word}",${row}`);

/** For an execution whose states the page has no room for. @param {object} data @param {object} word */
function inputsCsv(data, word) {
  const inputs = [...word.inputs, word.final_input ?? data.inputs.map(() => "")];
  const jumpsAt = (step) => (word.jumps ?? []).filter((jump) => jump.step === step).map((jump) => jump.transition);
  const rows = inputs.map((input, step) => [
    step,
    ...word.initial.map((value) => (step === 0 ? value : "")),
    ...input,
    ...(data.paths ? [jumpsAt(step).join(" ")] : []),
  ]);
  const headings = ["step", ...data.states, ...data.inputs, ...(data.paths ? ["transition"] : [])].map(csvText);
  return [headings, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}

/** @param {object} data @param {object | null} word */
function showExecution(data, word) {
  if (!word) return byId("execution").replaceChildren(html("p", { class: "note" }, ["No listed word is chosen."]));
  const most = 400;
  const remarks = [word.violates ? "violates" : "meets the specification", ...word.distinctions].join(", ");
  const inputs = word.inputs.slice(0, most);
  const cut = word.inputs.length > most || word.initial.length > most;
  const inputRows = data.inputs.map((name, i) => [name, ...inputs.map((input) => short(input[i]))]);
  byId("execution").replaceChildren(
    html("div", { class: "controls spread" }, [
      html("span", {}, [html("code", { id: "chosen-word" }, [clipped(word.word, 70) || "(empty)"]), `: ${remarks}`]),
      downloadButton(word.csv ? "Download CSV" : "Download start and inputs", "execution.csv", "text/csv", () => (word.csv ? executionCsv : inputsCsv)(data, word)),
    ]),
    word.jumps ? html("p", { class: "note" }, [`Path: ${pathText(word)}.`]) : "",
    table(["state", ...data.states.slice(0, most)], [["initial", ...word.initial.slice(0, most).map((value) => short(value, 6))]], 0),
    inputRows.length > 0 ? table(["input at step", ...inputs.map((_, step) => String(step))], inputRows, 0) : "",
    html("p", { class: "note" }, [`${cut ? `The first ${most} values are shown, rounded.` : "Values are rounded here."} ${word.csv ? "The CSV has every step in full." : "The page has no room for all its states; query --csv writes them."}`]),
  );
}

/** Returns a function that marks the path of a word's witness. @param {object} data */
function drawPaths(data) {
  const rows = data.paths.map((path) => [grouped(path.count), grouped(path.violating), grouped(path.nodes), pathText(path)]);
  const listing = table(["words", "violating", "nodes", "jumps"], rows, 3);
  const listed = data.paths_complete ? counted(rows.length, "path") : rows.length > 0 ? `The first ${counted(rows.length, "path")}, of more` : "The paths are too many to list here";
  const remark = html("span");
  const note = html("p", { class: "note" }, [`${listed}. The words above are those of all paths together. `, remark]);
  fill(byId("paths-card"), {}, rows.length > 0 ? [note, listing] : [note]).hidden = false;
  const key = (path) => JSON.stringify([path.initial_mode, path.jumps, path.last_step]);
  return (/** @type {object | null} */ word) => {
    const taken = word ? data.paths.findIndex((path) => key(path) === key(word)) : -1;
    remark.textContent = !word ? "" : taken >= 0 ? "The chosen execution's path is in bold." : `The chosen execution's path is not listed: ${pathText(word)}.`;
    listing.querySelectorAll("tbody tr").forEach((row, i) => {
      row.style.fontWeight = i === taken ? "bold" : "";
      if (i === taken) listing.scrollTop = row.offsetTop - listing.clientHeight / 2;
    });
  };
}
