// The controls of the priors widget: presets, and a mean and an sd for each parameter.
import { box, button, element, slider, writeAll } from "./controls.js";
import { roundUp } from "./chart.js";

const PARAMETERS = {
  a0: { label: "a₀", meaning: "juvenile level" },
  a1: { label: "a₁", meaning: "juvenile decline", reach: 40 },
  c: { label: "c", meaning: "constant", reach: 8 },
  b0: { label: "b₀", meaning: "senescent level" },
  b1: { label: "b₁", meaning: "senescent rise", reach: 10 },
};

export const SETTINGS = [...Object.keys(PARAMETERS).flatMap((name) => [`${name}_mean`, `${name}_sd`]), "log_normal"];

// Like the weak priors, the sliders' ranges follow the span of the ages, whatever their unit.
function range(name, moment, span) {
  const { reach } = PARAMETERS[name];
  if (!reach) {
    const middle = Math.round((name === "a0" ? 1 : -1.5) - Math.log(span));
    return moment === "mean" ? { min: middle - 4, max: middle + 3, step: 0.05 } : { min: 0.05, max: 3, step: 0.05 };
  }
  const max = roundUp(reach / span);
  const step = Number((max / 200).toPrecision(2));
  return { min: name === "c" && moment === "mean" ? 0 : step, max, step };
}

function choices(title, options) {
  const buttons = options.map(({ label, choose }) => button(label, choose));
  const node = box("dg-choices", element("span", { className: "dg-hint" }, title), ...buttons);
  node.setAttribute("role", "group");
  node.setAttribute("aria-label", title);
  return { node, show: () => options.forEach(({ chosen }, i) => buttons[i].setAttribute("aria-pressed", chosen())) };
}

export const matches = (model, settings) => SETTINGS.every((name) => model.get(name) === settings[name]);

export function priorControls(model) {
  const presets = choices("Priors", Object.entries(model.get("_presets")).map(([label, settings]) => ({
    label,
    choose: () => writeAll(model, settings),
    chosen: () => matches(model, settings),
  })));
  const sizes = model.get("_studies").map(({ animals }) => animals);
  const animals = choices("Animals", sizes.map((size) => ({
    label: size.toLocaleString("en"),
    choose: () => writeAll(model, { animals: size }),
    chosen: () => model.get("animals") === size,
  })));
  const sliders = Object.entries(PARAMETERS).flatMap(([name, { label, meaning }]) =>
    ["mean", "sd"].map((moment) => {
      const key = `${name}_${moment}`;
      const text = { label: `${label} ${moment}`, hint: moment === "mean" ? meaning : "", spoken: `${label} ${moment}, ${meaning}` };
      const limits = range(name, moment, model.get("_span"));
      return { key, ...slider({ ...text, ...limits }, (value) => writeAll(model, { [key]: value })) };
    }));
  const family = element("input", { type: "checkbox", onchange: () => writeAll(model, { log_normal: family.checked }) });
  const refit = button("Refit with these priors", () => writeAll(model, { _refitting: true }));
  const last = box(
    "dg-choices",
    element("label", { className: "dg-tick" }, family, "a₁ and b₁ are log-normal (otherwise normal, cut at 0)"),
    ...(model.standalone ? [] : [refit]),
  );
  return {
    top: box("dg-toolbar", presets.node, animals.node),
    bottom: [box("dg-sliders dg-pairs", ...sliders.map(({ node }) => node)), last],
    show() {
      presets.show();
      animals.show();
      sliders.forEach(({ key, show }) => show(model.get(key)));
      family.checked = model.get("log_normal");
      refit.disabled = model.get("_refitting");
    },
  };
}
