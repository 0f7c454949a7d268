import { grid } from "./special.js";
import { SILER } from "./mortality.js";
import { chanceDispersed, dyingUnseenRate, leavingRate, lifetimeShare } from "./leaving.js";
import { box, formatNumber, mount, percent, readAll, sliderPanel, statusLine, strong } from "./controls.js";
import { chart, ghost, roundUp } from "./chart.js";

const SLIDERS = {
  min_dispersal_age: { label: "α", hint: "youngest leaving age, years", min: 0, max: 5, step: 0.05 },
  dispersal_shape: { label: "k", hint: "shape of the delay", min: 1, max: 20, step: 0.1 },
  dispersal_rate: { label: "λ", hint: "rate of the delay, per year", min: 0.5, max: 8, step: 0.05 },
  stay: { label: "σ", hint: "share that never leave", min: 0, max: 1, step: 0.01 },
  recovery: { label: "κ", hint: "share of deaths confirmed", min: 0, max: 0.99, step: 0.01 },
};

function describe(p) {
  const left = lifetimeShare(leavingRate, p);
  const vanished = left + lifetimeShare(dyingUnseenRate, p);
  if (!(vanished > 0)) return ["No male vanishes: none leaves, and every death is confirmed."];
  const meanAge = p.min_dispersal_age + p.dispersal_shape / p.dispersal_rate;
  return [
    `Of the males that vanish after age ${formatNumber(p.min_dispersal_age)}, `,
    strong(`${percent(left / vanished)} left`),
    ` and ${percent(1 - left / vanished)} died.`,
    p.stay < 1 ? ` If none died first, the mean age at leaving would be ${meanAge.toFixed(1)} years.` : "",
  ];
}

function render({ model, el }) {
  const ways = chart("Two ways to vanish, for 100 males alive at α", "Age (years)", "Males per year");
  const verdict = chart("Did a missing male leave?", "Age at disappearance (years)", "Chance");
  const status = statusLine();
  const sliders = sliderPanel(model, SLIDERS);

  return mount(el, model, [box("dg-charts", ways.node, verdict.node), sliders.node, status], () => {
    const p = readAll(model, [...SILER, ...Object.keys(SLIDERS)]);
    const start = p.min_dispersal_age;
    const xMax = Math.max(model.get("max_age"), start + 1);
    const x = grid(start + 1e-9, xMax, 241);
    const left = x.map((age) => 100 * leavingRate(age, p));
    const died = x.map((age) => 100 * dyingUnseenRate(age, p));
    const everyAge = [0, start, ...x];
    const first = { ...p, ...sliders.start };
    const firstX = grid(first.min_dispersal_age + 1e-9, xMax, 241);
    const firstLeft = firstX.map((age) => 100 * leavingRate(age, first));
    sliders.show();
    ways.draw({
      xMax,
      yMax: roundUp(Math.max(1, ...firstLeft, ...left, ...died), [1, 2, 3, 4, 6, 10]),
      series: [
        sliders.moved() && ghost(firstX, firstLeft),
        { label: "left", x, y: left, upper: left, colour: "var(--dg-main)" },
        { label: "died, not found", x, y: died, upper: died, colour: "var(--dg-orange)", dash: "7 3" },
      ],
    });
    verdict.draw({
      xMax,
      yMax: 1,
      series: [
        sliders.moved() && ghost(firstX, firstX.map((age) => chanceDispersed(age, first))),
        { label: "chance he left", x: everyAge, y: everyAge.map((age) => chanceDispersed(age, p)), colour: "var(--dg-main)", width: 2.5 },
        { label: "even odds", x: [0, xMax], y: [0.5, 0.5], colour: "currentColor", dash: "2 4", width: 1 },
      ],
    });
    status.replaceChildren(...describe(p));
  });
}

export default { render };
