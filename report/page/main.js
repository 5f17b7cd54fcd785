// Draws the page from the data that the program has put in it.

function drawPage() {
  const data = JSON.parse(byId("data").textContent);
  drawVerdict(data);
  if (data.explanation) drawExplanation(data.explanation);
  const timed = data.claim?.timed;
  if (timed || data.verdict_only) {
    document.body.classList.add("narrow");
    for (const card of ["words", "projection", "execution", "diagram"]) byId(`${card}-card`).hidden = true;
  }
  const listeners = data.quantities.map((_, index) => (timed ? drawBounds : drawQuantity)(data, index));
  if (timed || data.verdict_only) return;
  if (data.projection) listeners.push(drawProjection(data));
  byId("projection-card").hidden = !data.projection;
  if (data.paths) listeners.push(drawPaths(data));
  listeners.push(drawDiagram(data), (word) => showExecution(data, word));
  const narrowList = drawWords(data, (word) => listeners.forEach((listener) => listener(word)));
  if (data.rule_count > 0) drawRules(data);
  if (!data.overview) return;
  drawOverview(data, (words) => {
    narrowList(words);
    narrowPlots(data, words);
  });
}

drawPage();
