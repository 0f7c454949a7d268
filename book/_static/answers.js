// Marks the number typed into an exercise's box (see book/_ext/questions.py).
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("form.answer")) return;
  event.preventDefault();
  const typed = form.querySelector("input").value.replace("−", "-").replace(/\s/g, "");
  const { value, within, hint } = form.dataset;
  // A comma may mark decimals or thousands, and 8.3% may answer a request for a share.
  const numbers = [".", ""].map((comma) => Number(typed.replace(/%$/, "").replaceAll(",", comma) || NaN));
  const readings = typed.endsWith("%") ? [...numbers, ...numbers.map((n) => n / 100)] : numbers;
  const right = readings.some((n) => Math.abs(n - value) <= within * (1 + 1e-9));
  const output = form.querySelector("output");
  output.className = right ? "right" : "wrong";
  if (readings.every(Number.isNaN)) output.value = "Type one number, with no unit.";
  else output.value = right ? "Right." : `Not yet. ${hint}`;
});

// The theme would turn the page when an arrow key moves the caret.
document.addEventListener("keydown", (event) => {
  if (event.target.matches("form.answer input")) event.stopPropagation();
}, true);
