// The controls of the priors widget: a choice of group, its presets, and its sliders.
import { box, button, element, readAll, slider, writeAll } from "./controls.js";
import { roundUp } from "./chart.js";

const GROUPS = { male: "Males", female: "Females", leaving: "Leaving" };
// A parameter with a `reach` is positive, and its sliders run that far.
const MORTALITY = {
  a0: { label: "a₀", meaning: "juvenile level" },
  a1: { label: "a₁", meaning: "juvenile decline", reach: (span) => 40 / span },
  c: { label: "c", meaning: "constant", reach: (span) => 8 / span },
  b0: { label: "b₀", meaning: "senescent level" },
  b1: { label: "b₁", meaning: "senescent rise", reach: (span) => 10 / span },
};
const LEAVING = {
  dispersal_shape: { label: "k", meaning: "shape of the delay", reach: () => 20 },
  dispersal_delay: { label: "k/λ", meaning: "average delay", reach: (span) => span / 2 },
  dispersal_rate: { label: "λ", meaning: "rate of the delay", reach: (span) => 100 / span },
};
const STAY = {
  stay_a: { label: "σ: a", hint: "of Beta(a, b); more stay", spoken: "share that never leave, beta prior's a" },
  stay_b: { label: "σ: b", hint: "fewer stay", spoken: "share that never leave, beta prior's b" },
};
const TICKS = {
  mortality: "a₁ and b₁ are log-normal (otherwise normal, cut at 0)",
  leaving: "k and k/λ are log-normal (otherwise k and λ are normal)",
};

// Every group's settings. One sex's are attributes of their own, so that Python can set them.
export function settingsOf(model) {
  const sex = model.get("_sex");
  return { [sex]: readAll(model, Object.keys(model.get("_presets")[sex].Weak)), ...model.get("_others") };
}

function change(model, values) {
  const [group, others] = [model.get("showing"), model.get("_others")];
  writeAll(model, group in others ? { _others: { ...others, [group]: { ...others[group], ...values } } } : values);
}

const same = (first, second) => Object.keys(first).every((name) => first[name] === second[name]);
export const allSame = (first, second) => Object.keys(first).every((group) => same(first[group], second[group]));

// Like the weak priors, the sliders' ranges follow the span of the ages, whatever their unit.
function range(name, reach, moment, span) {
  if (!reach) {
    const middle = Math.round((name === "a0" ? 1 : -1.5) - Math.log(span));
    return moment === "mean" ? { min: middle - 4, max: middle + 3, step: 0.05 } : { min: 0.05, max: 3, step: 0.05 };
  }
  const max = roundUp(reach(span));
  const step = Number((max / 200).toPrecision(2));
  const lowest = moment === "mean" ? { c: 0, dispersal_shape: 1 }[name] : step;
  return { min: lowest ?? step, max, step };
}

function choices(title, options) {
  const buttons = options.map(({ label, choose }) => button(label, choose));
  const node = box("dg-choices", element("span", { className: "dg-hint" }, title), ...buttons);
  node.setAttribute("role", "group");
  node.setAttribute("aria-label", title);
  return { node, show: () => options.forEach(({ chosen }, i) => buttons[i].setAttribute("aria-pressed", chosen())) };
}

export function priorControls(model) {
  const presets = model.get("_presets");
  const shown = () => settingsOf(model)[model.get("showing")];
  const option = (name, value, label) =>
    ({ label, choose: () => writeAll(model, { [name]: value }), chosen: () => model.get(name) === value });
  const rows = [
    choices("Show", Object.keys(GROUPS).filter((group) => group in presets).map((group) => option("showing", group, GROUPS[group]))),
    choices("Priors", Object.keys(presets[model.get("_sex")]).map((label) => ({
      label,
      choose: () => change(model, presets[model.get("showing")][label]),
      chosen: () => same(shown(), presets[model.get("showing")][label]),
    }))),
    choices("Animals", model.get("_studies").map(({ animals }) => option("animals", animals, animals.toLocaleString("en")))),
  ];
  const moments = Object.entries({ ...MORTALITY, ...LEAVING }).flatMap(([name, { label, meaning, reach }]) =>
    ["mean", "sd"].map((moment) => [`${name}_${moment}`, {
      label: `${label} ${moment}`,
      hint: moment === "mean" ? meaning : "",
      spoken: `${label} ${moment}, ${meaning}`,
      ...range(name, reach, moment, model.get("_span")),
    }]));
  const betas = Object.entries(STAY).map(([key, text]) => [key, { ...text, min: 1, max: 20, step: 0.5 }]);
  const sliders = [...moments, ...betas].map(([key, setting]) =>
    ({ key, ...slider(setting, (value) => change(model, { [key]: value })) }));
  const family = element("input", { type: "checkbox", onchange: () => change(model, { log_normal: family.checked }) });
  const familyText = element("span");
  const refit = button("Refit with these priors", () => writeAll(model, { _refitting: true }));
  const last = box("dg-choices", element("label", { className: "dg-tick" }, family, familyText), ...(model.standalone ? [] : [refit]));
  return {
    top: box("dg-toolbar", ...rows.map(({ node }) => node)),
    bottom: [box("dg-sliders dg-pairs", ...sliders.map(({ node }) => node)), last],
    show() {
      const settings = shown();
      const unused = settings.log_normal ? "dispersal_rate" : "dispersal_delay";
      rows.forEach(({ show }) => show());
      for (const { key, node, show } of sliders) {
        node.hidden = !(key in settings) || key.startsWith(unused);
        if (!node.hidden) show(settings[key]);
      }
      family.checked = settings.log_normal;
      familyText.textContent = TICKS[model.get("showing") === "leaving" ? "leaving" : "mortality"];
      refit.disabled = model.get("_refitting");
    },
  };
}
