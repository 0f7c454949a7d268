// Leaving home, and the two ways to vanish. The tests hold it to the Python module's.
import { integrateOnwards, logGamma, logGammaTail } from "./special.js";
import { cumulativeHazard, fromAge, hazard } from "./mortality.js";

// ln q(y): the density of leaving at an age past the youngest possible.
function logLeavingDensity(age, { min_dispersal_age, dispersal_shape, dispersal_rate, stay }) {
  const z = dispersal_rate * (age - min_dispersal_age);
  const logDensity = (dispersal_shape - 1) * Math.log(z) - z - logGamma(dispersal_shape);
  return Math.log1p(-stay) + Math.log(dispersal_rate) + logDensity;
}

// ln Q(y): the chance of not having left.
function logNotLeft(age, { min_dispersal_age, dispersal_shape, dispersal_rate, stay }) {
  const logTail = logGammaTail(dispersal_shape, dispersal_rate * (age - min_dispersal_age));
  return stay === 0 ? logTail : Math.log(stay + (1 - stay) * Math.exp(logTail));
}

// ln[(1 - r) mu(y) Q(y)]: dying at home and not being found.
const logDyingUnseen = (age, p) =>
  Math.log1p(-p.recovery) + Math.log(hazard(age, p)) + logNotLeft(age, p);

export function chanceDispersed(age, p) {
  if (age <= p.min_dispersal_age) return 0;
  return 1 / (1 + Math.exp(logDyingUnseen(age, p) - logLeavingDensity(age, p)));
}

const logSurvivalSinceAble = (age, p) =>
  -cumulativeHazard(age - p.min_dispersal_age, fromAge(p.min_dispersal_age, p));

// Vanishings a year, as a share of the males that lived to be old enough to leave.
export const leavingRate = (age, p) =>
  Math.exp(logSurvivalSinceAble(age, p) + logLeavingDensity(age, p));
export const dyingUnseenRate = (age, p) =>
  Math.exp(logSurvivalSinceAble(age, p) + logDyingUnseen(age, p));

// The share of those males that ever vanish in one of the two ways.
export function lifetimeShare(rate, p) {
  const start = p.min_dispersal_age;
  const isSpent = (delay) =>
    logSurvivalSinceAble(start + delay, p) + logNotLeft(start + delay, p) < -25;
  return integrateOnwards((delay) => rate(start + delay, p), isSpent, 1e-4);
}
