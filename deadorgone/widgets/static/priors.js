import { effectiveDraws, priorDraws, priorsOf, reweight } from "./weighting.js";
import { box, element, mount, statusLine, strong } from "./controls.js";
import { allSame, priorControls, settingsOf } from "./prior_controls.js";
import { leavingView, mortalityView, summariser } from "./prior_views.js";
import { ghost } from "./chart.js";

const PRIOR_DRAWS = 600;
const ENOUGH_DRAWS = 100;
const PRIOR = { label: "prior", colour: "var(--dg-orange)", dash: "7 3", opacity: 0.16 };
const POSTERIOR = { label: "posterior", colour: "var(--dg-main)" };
const TRUTH = { label: "truth", colour: "currentColor", dash: "2 3", width: 1.5 };

const rowsOf = (columns) =>
  Object.values(columns)[0].map((_, i) => Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[i]])));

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
  const refitted = study.refit && allSame(settingsOf(model), study.refit);
  const source = `${refitted ? "Refitted. " : ""}The reweighted draws are worth ${Math.floor(worth).toLocaleString("en")} equal ones.`;
  return ["Posterior ", ...inWords(posterior.limits), `. ${source}`];
}

function render({ model, el }) {
  const mortality = mortalityView(model.get("_start_age"), model.get("_span"));
  const leaving = leavingView(model.get("_min_age"), model.get("_span"));
  const charts = box("dg-charts");
  const status = statusLine();
  const controls = priorControls(model);
  const start = settingsOf(model);
  const prepared = new WeakMap();
  const title = model.get("_subject") ? [box("dg-title", model.get("_subject"))] : [];

  return mount(el, model, [...title, controls.top, charts, ...controls.bottom, status], () => {
    const [group, settings] = [model.get("showing"), settingsOf(model)];
    const view = group === "leaving" ? leaving : mortality;
    const truth = model.get("_truth")[group];
    const evenly = Array(PRIOR_DRAWS).fill(1 / PRIOR_DRAWS);
    const prior = summariser(priorDraws(priorsOf(settings[group]), PRIOR_DRAWS), view)(evenly);

    const study = model.get("_studies").find(({ animals }) => animals === model.get("animals"));
    const columns = study.draws[group];
    if (!prepared.has(columns)) {
      const summarise = summariser(rowsOf(columns), view);
      const atStart = reweight(study.draws, start);
      prepared.set(columns, { summarise, first: effectiveDraws(atStart) >= ENOUGH_DRAWS && summarise(atStart) });
    }
    const { summarise, first } = prepared.get(columns);
    const weights = reweight(study.draws, settings);
    const worth = effectiveDraws(weights);
    const posterior = worth >= ENOUGH_DRAWS && summarise(weights);
    const faded = (part) => first && !allSame(settings, start) && ghost(first[part].x, first[part].y, "first posterior");

    controls.show();
    charts.replaceChildren(view.curves.node, view.numbers.node);
    view.curves.draw({
      xMax: view.ages.at(-1),
      yMax: view.highest,
      series: [
        faded("band"),
        { ...PRIOR, ...prior.band },
        posterior && { ...POSTERIOR, ...posterior.band },
        truth && { ...TRUTH, x: view.ages, y: view.ages.map((age) => view.curve(age, truth)) },
      ],
    });
    view.numbers.draw({
      xMax: view.longest,
      yMax: 1,
      series: [
        faded("shape"),
        { ...PRIOR, ...prior.shape },
        posterior && { ...POSTERIOR, ...posterior.shape },
        truth && { ...TRUTH, x: Array(2).fill(view.number(truth)), y: [0, 1] },
      ],
    });
    status.classList.toggle("dg-caution", !posterior || study.problems.length > 0);
    status.replaceChildren(
      `${view.name}, with 95% limits: prior `,
      ...inWords(prior.limits),
      ". ",
      ...verdict(model, study, posterior, worth),
      ...study.problems.map((problem) => element("div", {}, problem)),
    );
  });
}

export default { render };
