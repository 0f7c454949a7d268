// Priors, draws from them, and weighted draws. The tests hold it to the Python module's.
import { halton, logNormalTail, normalWithLogTail, sum } from "./special.js";
import { SILER } from "./mortality.js";

const LEVELS = ["a0", "b0"];
const SLOPES = ["a1", "b1"];
const PRIMES = [2, 3, 5, 7, 11];

// Each prior is a normal, a normal cut at 0, or a log-normal with the sliders' mean and sd.
export function priorsOf(settings) {
  const priorOf = (name) => {
    const mean = settings[`${name}_mean`];
    const sd = settings[`${name}_sd`];
    if (settings.log_normal && SLOPES.includes(name)) {
      const variance = Math.log1p((sd / mean) ** 2);
      return { logged: true, centre: Math.log(mean) - variance / 2, spread: Math.sqrt(variance) };
    }
    return { cut: !LEVELS.includes(name), centre: mean, spread: sd };
  };
  return Object.fromEntries(SILER.map((name) => [name, priorOf(name)]));
}

export function priorQuantile(share, { logged, cut, centre, spread }) {
  const logKept = cut ? logNormalTail(-centre / spread) : 0;
  const value = centre + spread * normalWithLogTail(Math.log1p(-share) + logKept);
  return logged ? Math.exp(value) : value;
}

// Up to a constant, which the weights do not need.
function logPriorDensity(value, { logged, centre, spread }) {
  const scaled = logged ? Math.log(value) : value;
  return -0.5 * ((scaled - centre) / spread) ** 2 - (logged ? scaled : 0);
}

// The same shares serve every prior, so that the bands move smoothly with a slider.
export const priorDraws = (priors, count) =>
  Array.from({ length: count }, (_, i) =>
    Object.fromEntries(SILER.map((name, j) => [name, priorQuantile(halton(i + 1, PRIMES[j]), priors[name])])));

// New prior over old, scaled to add up to 1. The likelihood is in both posteriors, and cancels.
export function reweight(draws, priors) {
  const logs = draws.map((draw) =>
    sum(SILER.map((name) => logPriorDensity(draw[name], priors[name]))) - draw.log_old_prior);
  const highest = Math.max(...logs);
  const weights = logs.map((log) => Math.exp(log - highest));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

export const effectiveDraws = (weights) => 1 / sum(weights.map((weight) => weight * weight));

// Sorts the values once, and returns a function from weights to their median and 95% limits.
export function intervalOf(values) {
  const order = values.map((_, i) => i).sort((i, j) => values[i] - values[j]);
  return (weights) => {
    let place = 0;
    let below = weights[order[0]];
    const [lower, median, upper] = [0.025, 0.5, 0.975].map((share) => {
      while (below < share && place < order.length - 1) below += weights[order[++place]];
      return values[order[place]];
    });
    return { lower, median, upper };
  };
}

// A smoothed histogram on a grid of its own within 0 to `end`, scaled so that its peak is 1.
export function outline(values, weights, end) {
  const { lower, upper } = intervalOf(values)(weights);
  const width = Math.max(Math.min(upper - lower, end) / 12, end / 1000);
  const from = Math.min(Math.max(lower - 6 * width, 0), end);
  const to = Math.min(upper + 8 * width, end);
  const x = Array.from({ length: 70 }, (_, i) => from + ((to - from) * i) / 69);
  const bump = (distance) => Math.exp(-0.5 * (distance / width) ** 2);
  // Reflection at 0 keeps the weight that would spill into negative values.
  const heightAt = (at) => sum(values.map((value, i) => weights[i] * (bump(at - value) + bump(at + value))));
  const heights = x.map(heightAt);
  const peak = Math.max(...heights, 0.02);
  return { x, y: heights.map((height) => height / peak) };
}
