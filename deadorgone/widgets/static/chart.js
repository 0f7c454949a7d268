// A line chart in SVG, drawn at its real size so that its text stays readable on a phone.
import { box, element } from "./controls.js";

const MARGIN = { top: 8, right: 10, bottom: 36, left: 48 };

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// The first of 1, 2, 5, 10, 20, ... (or of their tenths, and so on) that reaches `value`.
export function roundUp(value, steps = [1, 2, 5, 10]) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * (steps.find((step) => step * decade >= value * (1 - 1e-9)) ?? 10);
}

function ticks(end, most) {
  const step = roundUp(end / most);
  const count = Math.floor(end / step + 1e-9) + 1;
  return Array.from({ length: count }, (_, i) => Number((i * step).toPrecision(6)));
}

const stroke = ({ colour, dash = "none", width = 2 }) => ({
  fill: "none",
  stroke: colour,
  "stroke-width": width,
  "stroke-dasharray": dash,
  "stroke-linejoin": "round",
});
const shade = ({ colour, opacity = 0.25 }) => ({ fill: colour, "fill-opacity": opacity });

// A pale line for where a curve started. Pass it only once the curve has moved.
export const ghost = (x, y, label = "start") => ({ label, x, y, colour: "var(--dg-ghost)", width: 3.5 });

function legendEntry(series) {
  const mark = svgElement("svg", { width: 24, height: 10, "aria-hidden": true });
  if (series.upper) mark.append(svgElement("rect", { width: 24, height: 10, ...shade(series) }));
  if (series.y) mark.append(svgElement("path", { d: "M0 5H24", ...stroke(series) }));
  return element("span", {}, mark, series.label);
}

// Each series has `x` and a `colour`, and a line `y`, a band from `lower` (or 0) to `upper`, or both.
export function chart(title, xLabel, yLabel) {
  const picture = svgElement("svg", { class: "dg-plot", role: "img" });
  picture.setAttribute("aria-label", `${title}: ${yLabel} against ${xLabel}`);
  const legend = box("dg-legend");
  const node = box("dg-chart", box("dg-title", title), legend, picture);

  function draw({ xMax, yMax, series: given }) {
    const series = given.filter(Boolean);
    const outerWidth = node.clientWidth || 340;
    const outerHeight = picture.clientHeight || 220;
    const width = outerWidth - MARGIN.left - MARGIN.right;
    const height = outerHeight - MARGIN.top - MARGIN.bottom;
    const across = (x) => (width * x) / xMax;
    // Values far off the top are held just beyond it, where the inner <svg> clips them.
    const down = (y) => height * (1 - Math.min(y / yMax, 3));
    const points = (xs, ys) =>
      xs.flatMap((x, i) => (Number.isNaN(ys[i]) ? [] : `${across(x).toFixed(1)},${down(ys[i]).toFixed(1)}`));
    const text = (content, x, y, more = {}) =>
      svgElement("text", { x, y, "text-anchor": "middle", ...more }, content);

    const axes = [
      ...ticks(yMax, height < 110 ? 3 : 5).flatMap((y) => [
        svgElement("path", { class: "dg-grid", d: `M0 ${down(y)}H${width}` }),
        text(y, -6, down(y) + 4, { "text-anchor": "end" }),
      ]),
      ...ticks(xMax, width / 40).flatMap((x) => [
        svgElement("path", { class: "dg-axis", d: `M${across(x)} ${height}v4` }),
        text(x, across(x), height + 17),
      ]),
      svgElement("path", { class: "dg-axis", d: `M0 0V${height}H${width}` }),
      text(xLabel, width / 2, height + 32),
      text(yLabel, -height / 2, 11 - MARGIN.left, { transform: "rotate(-90)" }),
    ];
    const bands = series.filter(({ upper }) => upper).map((band) => {
      const floor = points(band.x, band.lower ?? band.x.map(() => 0)).reverse();
      return svgElement("polygon", { points: [...points(band.x, band.upper), ...floor].join(" "), ...shade(band) });
    });
    const lines = series.filter(({ y }) => y).map((line) =>
      svgElement("polyline", { points: points(line.x, line.y).join(" "), ...stroke(line) }));
    const clipped = { y: -2, width, height: height + 4, viewBox: `0 -2 ${width} ${height + 4}` };

    picture.setAttribute("viewBox", `${-MARGIN.left} ${-MARGIN.top} ${outerWidth} ${outerHeight}`);
    picture.replaceChildren(...axes, svgElement("svg", clipped, ...bands, ...lines));
    legend.replaceChildren(...series.filter(({ label }) => label).map(legendEntry));
  }
  return { node, draw };
}
