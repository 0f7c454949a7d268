// Priors, draws from them, and weighted draws. The tests hold it to the Python module's.
import { halton, logNormalTail, normalWithLogTail, sum } from "./special.js";
import { SILER } from "./mortality.js";

const LEVELS = ["a0", "b0"];
const SKEWED = ["a1", "b1", "dispersal_shape", "dispersal_delay"];
const BETA_STEPS = 500;
const PRIMES = [2, 3, 5, 7, 11];

// One group's priors: normals, normals cut at 0, log-normals with the sliders' mean and sd, or a beta.
export function priorsOf(settings) {
  const priorOf = (name) => {
    const mean = settings[`${name}_mean`];
    const sd = settings[`${name}_sd`];
    if (settings.log_normal && SKEWED.includes(name)) {
      const variance = Math.log1p((sd / mean) ** 2);
      return { logged: true, centre: Math.log(mean) - variance / 2, spread: Math.sqrt(variance) };
    }
    return { cut: !LEVELS.includes(name), centre: mean, spread: sd };
  };
  const leaving = ["dispersal_shape", settings.log_normal ? "dispersal_delay" : "dispersal_rate"];
  const names = "dispersal_shape_mean" in settings ? leaving : SILER;
  const priors = Object.fromEntries(names.map((name) => [name, priorOf(name)]));
  return "stay_a" in settings ? { ...priors, stay: betaPrior(settings.stay_a, settings.stay_b) } : priors;
}

// With a and b of 1 or more the density is bounded, so a table of its running total serves.
function betaPrior(a, b) {
  let total = 0;
  const totals = Array.from({ length: BETA_STEPS }, (_, i) =>
    (total += Math.exp(logPriorDensity((i + 0.5) / BETA_STEPS, { a, b }))));
  return { a, b, below: totals.map((part) => part / total) };
}

export function priorQuantile(share, { logged, cut, centre, spread, below }) {
  if (below) return (below.findIndex((part) => part >= share) + 0.5) / BETA_STEPS;
  const logKept = cut ? logNormalTail(-centre / spread) : 0;
  const value = centre + spread * normalWithLogTail(Math.log1p(-share) + logKept);
  return logged ? Math.exp(value) : value;
}

// Up to a constant, which the weights do not need.
function logPriorDensity(value, { logged, centre, spread, a, b }) {
  if (a) return (a - 1) * Math.log(Math.max(value, 1e-9)) + (b - 1) * Math.log(Math.max(1 - value, 1e-9));
  const scaled = logged ? Math.log(value) : value;
  return -0.5 * ((scaled - centre) / spread) ** 2 - (logged ? scaled : 0);
}

// The same shares serve every prior, so that the bands move smoothly with a slider.
export const priorDraws = (priors, count) =>
  Array.from({ length: count }, (_, i) => {
    const draw = Object.fromEntries(
      Object.entries(priors).map(([name, prior], j) => [name, priorQuantile(halton(i + 1, PRIMES[j]), prior)]));
    return priors.dispersal_rate ? { ...draw, dispersal_delay: draw.dispersal_shape / draw.dispersal_rate } : draw;
  });

// The draws hold the mean delay, so a density of the rate needs |d rate / d delay|.
function logDensityAt(columns, i, name, prior) {
  if (name !== "dispersal_rate") return logPriorDensity(columns[name][i], prior);
  const rate = columns.dispersal_shape[i] / columns.dispersal_delay[i];
  return logPriorDensity(rate, prior) + Math.log(rate / columns.dispersal_delay[i]);
}

// New prior over old, scaled to add up to 1. The likelihood is in both posteriors, and cancels.
// `draws` and `settings` both have an entry for each group.
export function reweight(draws, settings) {
  const logs = draws.log_old_prior.map((old) => -old);
  for (const [group, own] of Object.entries(settings)) {
    for (const [name, prior] of Object.entries(priorsOf(own))) {
      logs.forEach((_, i) => (logs[i] += logDensityAt(draws[group], i, name, prior)));
    }
  }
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
