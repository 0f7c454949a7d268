import { grid } from "./special.js";
import { SILER, hazard, juvenileHazard, lifeExpectancy, senescentHazard, survival } from "./mortality.js";
import { box, mount, percent, readAll, sliderPanel, statusLine, strong } from "./controls.js";
import { chart, ghost, roundUp } from "./chart.js";

const SLIDERS = {
  a0: { label: "a₀", hint: "juvenile level (log)", min: -5, max: 1, step: 0.05 },
  a1: { label: "a₁", hint: "juvenile decline, per year", min: 0, max: 3, step: 0.01 },
  c: { label: "c", hint: "constant, per year", min: 0, max: 0.6, step: 0.005 },
  b0: { label: "b₀", hint: "senescent level (log)", min: -8, max: -1, step: 0.05 },
  b1: { label: "b₁", hint: "senescent rise, per year", min: 0, max: 0.8, step: 0.005 },
};

function render({ model, el }) {
  const hazards = chart("Hazard and its three parts", "Age (years)", "Hazard (per year)");
  const survivors = chart("Survival", "Age (years)", "Share alive");
  const status = statusLine();
  const sliders = sliderPanel(model, SLIDERS);

  return mount(el, model, [box("dg-charts", hazards.node, survivors.node), sliders.node, status], () => {
    const theta = readAll(model, SILER);
    const xMax = model.get("max_age");
    const x = grid(0, xMax, 201);
    const along = (curve) => x.map((age) => curve(age, theta));
    const expectancy = lifeExpectancy(theta);
    const alive = along(survival);
    const atStart = (curve) => sliders.moved() && ghost(x, x.map((age) => curve(age, sliders.start)));
    sliders.show();
    hazards.draw({
      xMax,
      yMax: roundUp(Math.min(Math.max(20 / xMax, hazard(0, theta)), 1e6), [1, 2, 3, 4, 5, 10]),
      series: [
        atStart(hazard),
        { label: "juvenile", x, y: along(juvenileHazard), colour: "var(--dg-green)", dash: "7 3" },
        { label: "constant", x, y: along(() => theta.c), colour: "var(--dg-orange)", dash: "2 3" },
        { label: "senescent", x, y: along(senescentHazard), colour: "var(--dg-purple)", dash: "8 3 2 3" },
        { label: "total", x, y: along(hazard), colour: "currentColor", width: 2.5 },
      ],
    });
    survivors.draw({
      xMax,
      yMax: 1,
      series: [
        atStart(survival),
        { label: "survival", x, y: alive, upper: alive, colour: "var(--dg-main)" },
        { label: "life expectancy", x: [expectancy, expectancy], y: [0, 1], colour: "currentColor", dash: "4 3", width: 1.5 },
      ],
    });
    status.replaceChildren(
      "Life expectancy, the area under the survival curve, is ",
      strong(`${expectancy.toFixed(2)} years`),
      `. ${percent(survival(1, theta))} survive their first year.`,
    );
  });
}

export default { render };
