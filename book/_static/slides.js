// Scales each slide to fill the screen, and turns them with the keys of a keyboard or a clicker.
const slides = [...document.querySelectorAll(".slide")];
const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

function fit(slide, width = slide.clientWidth, height = slide.clientHeight) {
  const body = slide.firstElementChild;
  body.style.scale = Math.min((0.94 * width) / body.offsetWidth, (height - 70) / body.offsetHeight);
}

// A slide grows when its maths is typeset or an option is opened.
const resizing = new ResizeObserver((changes) => changes.forEach(({ target }) => fit(target.closest(".slide"))));
slides.forEach((slide) => [slide, slide.firstElementChild].forEach((box) => resizing.observe(box)));
addEventListener("beforeprint", () => slides.forEach((slide) => fit(slide, 1280, 720)));
addEventListener("afterprint", () => slides.forEach((slide) => fit(slide)));

addEventListener("keydown", (event) => {
  if (!(event.key in TURNS) || event.altKey || event.metaKey) return;
  event.preventDefault();
  slides[Math.round(scrollY / slides[0].clientHeight) + TURNS[event.key]]?.scrollIntoView();
});
