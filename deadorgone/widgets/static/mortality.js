// The Siler model (the paper's equations 2 and 3). The tests hold it to the Python module's.
import { integrateOnwards } from "./special.js";

export const SILER = ["a0", "a1", "c", "b0", "b1"];

export const juvenileHazard = (x, { a0, a1 }) => Math.exp(a0 - a1 * x);
export const senescentHazard = (x, { b0, b1 }) => Math.exp(b0 + b1 * x);
export const hazard = (x, theta) => juvenileHazard(x, theta) + theta.c + senescentHazard(x, theta);

// The integral of exp(rate * z) from 0 to x, which is x itself when the rate is 0.
const growth = (rate, x) => (rate === 0 ? x : Math.expm1(rate * x) / rate);

export const cumulativeHazard = (x, { a0, a1, c, b0, b1 }) =>
  Math.exp(a0) * growth(-a1, x) + c * x + Math.exp(b0) * growth(b1, x);

export const survival = (x, theta) => Math.exp(-cumulativeHazard(x, theta));

// The parameters of those who have reached x, with their age counted from there.
export const fromAge = (x, theta) => ({
  ...theta,
  a0: theta.a0 - theta.a1 * x,
  b0: theta.b0 + theta.b1 * x,
});

export function lifeExpectancy(theta) {
  const fastestRate = hazard(0, theta) + theta.a1 + theta.b1;
  if (!Number.isFinite(fastestRate)) return 0;
  const isSpent = (x) => cumulativeHazard(x, theta) > 25;
  return integrateOnwards((x) => survival(x, theta), isSpent, 0.5 / fastestRate);
}
