// Evaluated in a page of the site; returns a description of each blemish.
() => {
  const article = document.querySelector("article.bd-article");
  const found = [];
  const excerpt = (text) => text.trim().replace(/\s+/g, " ").slice(0, 100);
  const report = (problem, selector, test = () => true) => {
    for (const element of article.querySelectorAll(selector)) {
      if (test(element)) found.push(`${problem}: ${excerpt(element.textContent || element.outerHTML)}`);
    }
  };

  report("maths not rendered", ".math", (maths) => !maths.querySelector("mjx-container"));
  report("error in maths", "mjx-merror, mjx-mtext[style*='color: red']");
  report("broken markup", ".problematic, .system-message");
  // Sphinx gives no warning when {numref} names a heading that has no number.
  report("reference without a number", "code.xref.std-numref");
  report("warning or error in an output", ".output.stderr, .output.traceback");
  report("warning in an output", ".cell_output pre", (output) => /\.py:\d+: \w*Warning:/.test(output.textContent));
  report("progress bar", ".cell_output pre", (output) => /\d+%\||\bit\/s\]/.test(output.textContent));
  report("stray object in an output (end the cell with plt.show())", ".cell_output .text_plain", (output) =>
    /^\s*(\[?<(Axes|Figure|matplotlib)|Text\(|<.* at 0x)/.test(output.textContent));
  report("image without alt text", "img", (image) => !image.alt.trim() || /\.(png|svg|jpe?g)$/.test(image.alt));
  report("image did not load", "img", (image) => !image.naturalWidth);
  report("widget did not draw", ".dg-widget", (widget) => !widget.querySelector("svg"));

  // Code and maths may hold anything; the prose should hold no MyST or TeX.
  const prose = article.cloneNode(true);
  prose.querySelectorAll("pre, code, .math, mjx-container, script, style").forEach((part) => part.remove());
  for (const match of prose.textContent.matchAll(/\$\$|\{(eval|eq|ref|numref|cite:\w+|doc)\}|\\(frac|mu|alpha)\b/g)) {
    found.push(`raw markup: ${excerpt(prose.textContent.slice(match.index, match.index + 100))}`);
  }

  // Something wider than the text must scroll in a box of its own.
  const edge = Math.min(article.getBoundingClientRect().right, window.innerWidth) + 2;
  const scrolls = (element) =>
    element !== article && (getComputedStyle(element).overflowX !== "visible" || scrolls(element.parentElement));
  report("wider than the page", "p, li, table, pre, img, dt, .dg-widget, mjx-container, code", (element) =>
    element.getBoundingClientRect().right > edge && !scrolls(element.parentElement) && !element.closest(".margin"));
  if (document.documentElement.scrollWidth > window.innerWidth) found.push("the page scrolls sideways");
  return found;
}
