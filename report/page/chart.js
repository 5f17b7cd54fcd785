// Scales, axes and legends.

/** Round values between the ends. @param {number[]} range @param {number} leastStride @param {number} most */
function ticks([low, high], leastStride = 0, most = 7) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const stride = Math.max(leastStride, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
  const first = Math.ceil(low / stride);
  const count = Math.min(20, Math.floor(high / stride) - first + 1);
  return Array.from({ length: count }, (_, i) => Number(((first + i) * stride).toPrecision(12)));
}

/**
 * A picture with labelled axes and a legend, and the maps from data to its coordinates.
 * An axis may name its own ticks. With `dt`, each step has its time below it.
 * @typedef {{title: string, range: number[], leastStride?: number, dt?: number, places?: number[], values?: any[]}} Axis
 * @param {Axis} across
 * @param {Axis} up
 * @param {number} height
 * @param {{text: string, mark: Attributes}[]} legend
 */
function chart(across, up, height, legend) {
  const width = Math.max(280, Math.min(800, document.querySelector("main > div").clientWidth - 34)); // So that no text is scaled down.
  const [left, right] = [64, width - 24];
  const ticksOf = ({ range, leastStride, places, values }, most) =>
    places?.map((place, i) => [place, clipped(String(values[i]), 9)]).filter((_, i) => i % Math.ceil(places.length / most) === 0) ??
    ticks(range, leastStride, Math.min(7, most)).map((value) => [value, String(value)]);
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
  const foot = bottom + (across.dt ? 49 : 35);
  const picture = fill(canvas(width, foot + 7, `${up.title} against ${across.title}`), {}, marks);
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
  const [x, y] = [scale(across.range, left, right), scale(up.range, bottom, top)];
  for (const [value, text] of ticksOf(across, width / 64)) {
    picture.append(svg("path", { d: `M${x(value)} ${top}V${bottom}`, stroke: RULE }));
    picture.append(label(x(value), bottom + 16, text, { "text-anchor": "middle", fill: GREY }));
    if (across.dt) picture.append(label(x(value), bottom + 30, `t = ${short(value * across.dt)}`, { "text-anchor": "middle", fill: GREY, "font-size": 11 }));
  }
  for (const [value, text] of ticksOf(up, height / 20)) {
    picture.append(svg("path", { d: `M${left} ${y(value)}H${right}`, stroke: RULE }));
    picture.append(label(left - 6, y(value) + 4, text, { "text-anchor": "end", fill: GREY }));
  }
  const centred = { "text-anchor": "middle", "font-size": 13 };
  picture.append(
    svg("path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: GREY, fill: "none" }),
    label((left + right) / 2, foot, clipped(across.title, width / 7), centred),
    label(-(top + bottom) / 2, 13, clipped(up.title, 36), { ...centred, transform: "rotate(-90)" }),
  );
  return { picture, x, y, top, bottom, left, right };
}
