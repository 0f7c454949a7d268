// The numerical tools that JavaScript lacks.

export const grid = (from, to, points) =>
  Array.from({ length: points }, (_, i) => from + ((to - from) * i) / (points - 1));

export const sum = (values) => values.reduce((total, value) => total + value, 0);

// Five-point Gauss-Legendre quadrature, as [node, weight] on -1 to 1.
const LEGENDRE = [
  [-0.906179845938664, 0.236926885056189],
  [-0.538469310105683, 0.478628670499366],
  [0, 0.568888888888889],
  [0.538469310105683, 0.478628670499366],
  [0.906179845938664, 0.236926885056189],
];

export function integrate(f, from, to) {
  const half = (to - from) / 2;
  let total = 0;
  for (const [node, weight] of LEGENDRE) total += weight * f(from + half * (1 + node));
  return half * total;
}

// The integral from 0 of a function that dies away, on panels that widen as it does.
export function integrateOnwards(f, isSpent, firstWidth) {
  let total = 0;
  for (let from = 0, to = firstWidth; to < 1e9; from = to, to *= 1.25) {
    total += integrate(f, from, to);
    if (isSpent(to)) break;
  }
  return total;
}

// Stirling's series, after stepping up to where it is accurate.
export function logGamma(z) {
  let steps = 1;
  for (; z < 15; z += 1) steps *= z;
  const series = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * z * z)) / (z * z)) / (z * z)) / z;
  return (z - 0.5) * Math.log(z) - z + 0.5 * Math.log(2 * Math.PI) + series - Math.log(steps);
}

// The log of the upper tail of a gamma distribution with rate 1, accurate however far out.
export function logGammaTail(shape, z) {
  if (z <= 0) return 0;
  const logFront = shape * Math.log(z) - z - logGamma(shape);
  if (z < shape + 1) {
    let series = 1 / shape;
    for (let n = 1, term = series; term > 1e-16 * series; n += 1) {
      term *= z / (shape + n);
      series += term;
    }
    return Math.log1p(-Math.exp(logFront) * series);
  }
  // Legendre's continued fraction, evaluated from its far end.
  let fraction = 0;
  for (let n = 60 + Math.ceil(3 * Math.sqrt(shape)); n >= 1; n -= 1) {
    fraction = (n * (shape - n)) / (z + 2 * n + 1 - shape + fraction);
  }
  return logFront - Math.log(z + 1 - shape + fraction);
}

// ln P(Z > z) for a standard normal Z, whose square is a gamma variable.
export function logNormalTail(z) {
  const logOuter = logGammaTail(0.5, (z * z) / 2) - Math.LN2;
  return z >= 0 ? logOuter : Math.log1p(-Math.exp(logOuter));
}

// The inverse of logNormalTail, by Newton's method.
export function normalWithLogTail(target) {
  let z = 0;
  for (let round = 0, step = 1; round < 60 && Math.abs(step) > 1e-7; round += 1) {
    const logTail = logNormalTail(z);
    step = (logTail - target) * Math.sqrt(2 * Math.PI) * Math.exp(logTail + (z * z) / 2);
    z += step;
  }
  return z;
}

// Halton's sequence: numbers that fill 0 to 1 evenly, and independently for each prime base.
export function halton(index, base) {
  let share = 0;
  for (let place = 1 / base; index > 0; index = Math.floor(index / base), place /= base) {
    share += place * (index % base);
  }
  return share;
}
