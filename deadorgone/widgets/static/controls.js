// The frame of a widget and its controls, bound to a model that Python may or may not share.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const box = (className, ...children) => element("div", { className }, ...children);
export const strong = (text) => element("strong", {}, text);
export const formatNumber = (value) => String(Number(value.toPrecision(3))).replace("-", "−");
export const percent = (share) => `${Math.round(100 * share)}%`;

// Stands in for Jupyter's model on a page with no kernel.
export function standaloneModel(state) {
  const listeners = new Set();
  return {
    standalone: true,
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      listeners.forEach((listener) => listener());
    },
    on: (event, listener) => event === "change" && listeners.add(listener),
    off: (event, listener) => listeners.delete(listener),
    save_changes() {},
  };
}

export const readAll = (model, names) =>
  Object.fromEntries(names.map((name) => [name, model.get(name)]));

export function writeAll(model, values) {
  for (const [name, value] of Object.entries(values)) model.set(name, value);
  model.save_changes();
}

// A labelled slider. `show` moves it, and lengthens it for a value that Python set out of range.
export function slider({ label, hint = "", spoken, min, max, step }, onInput) {
  const input = element("input", { type: "range", min, max, step });
  const output = element("span", { className: "dg-value" });
  input.setAttribute("aria-label", spoken ?? `${label}, ${hint}`);
  input.addEventListener("input", () => onInput(input.valueAsNumber));
  const text = box("dg-slider-text", strong(label), element("span", { className: "dg-hint" }, hint));
  return {
    node: element("label", { className: "dg-slider" }, text, output, input),
    show(value) {
      if (value < Number(input.min)) input.min = step * Math.floor(value / step);
      if (value > Number(input.max)) input.max = step * Math.ceil(value / step);
      input.value = value;
      output.textContent = formatNumber(value);
    },
  };
}

export const button = (label, onclick) => element("button", { type: "button", onclick }, label);

// Sliders for the model's own attributes, and a button that puts them back.
export function sliderPanel(model, settings) {
  const start = readAll(model, Object.keys(settings));
  const sliders = Object.entries(settings).map(([name, setting]) => ({
    name,
    ...slider(setting, (value) => writeAll(model, { [name]: value })),
  }));
  const reset = box("dg-buttons", button("Reset", () => writeAll(model, start)));
  return {
    start,
    moved: () => Object.entries(start).some(([name, value]) => model.get(name) !== value),
    node: box("dg-sliders", ...sliders.map(({ node }) => node), reset),
    show: () => sliders.forEach(({ name, show }) => show(model.get(name))),
  };
}

export function statusLine() {
  const line = box("dg-status");
  line.setAttribute("role", "status");
  return line;
}

// Fill `el`, and call `draw` whenever the model or the width changes. Returns the clean-up.
export function mount(el, model, parts, draw) {
  el.classList.add("dg-widget");
  el.replaceChildren(box("dg-frame", ...parts));
  // JupyterLab and the book's theme would take these keys to change cell or page.
  el.addEventListener("keydown", (event) => {
    if (/^(Arrow|Page|Home$|End$|Enter$| $)/.test(event.key) && !event.shiftKey) event.stopPropagation();
  });
  let frame;
  const redraw = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  };
  const resizing = new ResizeObserver(redraw);
  resizing.observe(el);
  model.on("change", redraw);
  draw();
  return () => {
    resizing.disconnect();
    model.off("change", redraw);
  };
}
