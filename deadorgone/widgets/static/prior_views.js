// What the priors widget draws for a group: a curve against age, and the spread of one number.
import { grid, logGammaTail } from "./special.js";
import { hazard, lifeExpectancy } from "./mortality.js";
import { intervalOf, outline } from "./weighting.js";
import { chart, roundUp } from "./chart.js";

export function mortalityView(start, span) {
  const since = grid(0, 1, 41).map((share) => span * share ** 1.5);
  return {
    curves: chart("Hazard: median and 95% band", "Age (years)", "Hazard (per year)"),
    numbers: chart(`Life expectancy at ${start ? `age ${start}` : "birth"}`, "Years left", "Relative density"),
    name: "Life expectancy",
    ages: since.map((x) => start + x),
    curve: (age, theta) => hazard(age - start, theta),
    number: lifeExpectancy,
    highest: roundUp(16 / span, [1, 1.5, 2, 3, 5, 10]),
    longest: roundUp(span, [1, 1.5, 2, 3, 5, 7, 10]),
  };
}

export function leavingView(minAge, span) {
  const longest = roundUp(minAge + 0.6 * span, [1, 1.5, 2, 3, 5, 7, 10]);
  return {
    curves: chart("Gone, if none died: median and 95% band", "Age (years)", "Share gone"),
    numbers: chart("Mean age at leaving, if none died", "Age (years)", "Relative density"),
    name: "Mean age at leaving",
    ages: grid(minAge, longest, 41),
    curve(age, { dispersal_shape: shape, dispersal_delay: delay, stay = 0, min_age = minAge }) {
      return age > min_age ? (1 - stay) * -Math.expm1(logGammaTail(shape, (shape / delay) * (age - min_age))) : 0;
    },
    number: ({ dispersal_delay, min_age = minAge }) => min_age + dispersal_delay,
    highest: 1,
    longest,
  };
}

// Does the slow work on a set of draws once, and returns a function from weights to what is shown.
export function summariser(draws, { ages, curve, number, longest }) {
  const heights = ages.map((age) => intervalOf(draws.map((draw) => curve(age, draw))));
  const numbers = draws.map(number);
  const limits = intervalOf(numbers);
  return (weights) => {
    const band = heights.map((at) => at(weights));
    const [lower, y, upper] = ["lower", "median", "upper"].map((part) => band.map((at) => at[part]));
    const shape = outline(numbers, weights, longest);
    return { band: { x: ages, lower, y, upper }, limits: limits(weights), shape: { ...shape, upper: shape.y } };
  };
}
