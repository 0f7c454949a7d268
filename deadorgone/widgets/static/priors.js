import { grid } from "./special.js";
import { hazard, lifeExpectancy } from "./mortality.js";
import { effectiveDraws, intervalOf, outline, priorDraws, priorsOf, reweight } from "./weighting.js";
import { box, element, mount, readAll, statusLine, strong } from "./controls.js";
import { SETTINGS, matches, priorControls } from "./prior_controls.js";
import { chart, roundUp } from "./chart.js";

const PRIOR_DRAWS = 600;
const ENOUGH_DRAWS = 100;
const PRIOR = { label: "prior", colour: "var(--dg-orange)", dash: "7 3", opacity: 0.16 };
const POSTERIOR = { label: "posterior", colour: "var(--dg-main)" };
const TRUTH = { label: "truth", colour: "currentColor", dash: "2 3", width: 1.5 };

// Does the slow work on a set of draws once, and returns a function from weights to what is shown.
function summariser(draws, x, longestLife) {
  const hazards = x.map((age) => intervalOf(draws.map((theta) => hazard(age, theta))));
  const lives = draws.map(lifeExpectancy);
  const life = intervalOf(lives);
  return (weights) => {
    const band = hazards.map((at) => at(weights));
    const [lower, y, upper] = ["lower", "median", "upper"].map((part) => band.map((at) => at[part]));
    const shape = outline(lives, weights, longestLife);
    return { band: { lower, y, upper }, life: life(weights), shape: { ...shape, upper: shape.y } };
  };
}

const rowsOf = (columns) =>
  columns.a0.map((_, i) => Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[i]])));

const rounded = (value) => (value < 100 ? value.toFixed(value < 10 ? 2 : 1) : value.toFixed(0));
const inWords = ({ lower, median, upper }) =>
  [strong(rounded(median)), ` (${rounded(lower)} to ${rounded(upper)})`];

function verdict(model, study, posterior, worth) {
  if (model.get("_refitting")) return ["Refitting…"];
  if (!posterior) {
    const remedy = model.standalone ? "Widen a prior, or refit in Jupyter." : "Press Refit.";
    return [
      strong("Too few draws carry the weight"),
      ` (${Math.floor(worth)}, where ${ENOUGH_DRAWS} are needed), so no posterior is shown. ${remedy}`,
    ];
  }
  const refitted = study.refit && matches(model, study.refit);
  const source = `${refitted ? "Refitted. " : ""}The reweighted draws are worth ${Math.floor(worth).toLocaleString("en")} equal ones.`;
  return ["Posterior ", ...inWords(posterior.life), `. ${source}`];
}

function render({ model, el }) {
  const hazards = chart("Hazard: median and 95% band", "Age (years)", "Hazard (per year)");
  const start = model.get("_start_age");
  const lives = chart(`Life expectancy at ${start ? `age ${start}` : "birth"}`, "Years left", "Density (peak = 1)");
  const status = statusLine();
  const controls = priorControls(model);
  const span = model.get("_span");
  const truth = model.get("_truth");
  const x = grid(0, 1, 41).map((share) => span * share ** 1.5);
  const ages = x.map((since) => start + since);
  const longestLife = roundUp(span, [1, 1.5, 2, 3, 5, 7, 10]);
  const prepared = new WeakMap();
  const parts = [box("dg-title", model.get("_subject")), controls.top, box("dg-charts", hazards.node, lives.node), status];

  return mount(el, model, [...parts, ...controls.bottom], () => {
    const priors = priorsOf(readAll(model, SETTINGS));
    const evenly = Array(PRIOR_DRAWS).fill(1 / PRIOR_DRAWS);
    const prior = summariser(priorDraws(priors, PRIOR_DRAWS), x, longestLife)(evenly);

    const study = model.get("_studies").find(({ animals }) => animals === model.get("animals"));
    if (!prepared.has(study)) {
      const draws = rowsOf(study.draws);
      prepared.set(study, { draws, summarise: summariser(draws, x, longestLife) });
    }
    const { draws, summarise } = prepared.get(study);
    const weights = reweight(draws, priors);
    const worth = effectiveDraws(weights);
    const posterior = worth >= ENOUGH_DRAWS && summarise(weights);

    controls.show();
    hazards.draw({
      xMax: start + span,
      yMax: roundUp(16 / span, [1, 1.5, 2, 3, 5, 10]),
      series: [
        { ...PRIOR, x: ages, ...prior.band },
        posterior && { ...POSTERIOR, x: ages, ...posterior.band },
        truth && { ...TRUTH, x: ages, y: x.map((age) => hazard(age, truth)) },
      ].filter(Boolean),
    });
    lives.draw({
      xMax: longestLife,
      yMax: 1,
      series: [
        { ...PRIOR, ...prior.shape },
        posterior && { ...POSTERIOR, ...posterior.shape },
        truth && { ...TRUTH, x: Array(2).fill(lifeExpectancy(truth)), y: [0, 1] },
      ].filter(Boolean),
    });
    status.classList.toggle("dg-caution", !posterior || study.problems.length > 0);
    status.replaceChildren(
      "Life expectancy, with 95% limits: prior ",
      ...inWords(prior.life),
      ". ",
      ...verdict(model, study, posterior, worth),
      ...study.problems.map((problem) => element("div", {}, problem)),
    );
  });
}

export default { render };
