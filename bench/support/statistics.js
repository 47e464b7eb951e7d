export function quantile(values, fraction) {
  return values.toSorted((a, b) => a - b)[Math.round(fraction * (values.length - 1))];
}

export const median = (values) => quantile(values, 0.5);

/** The nanoseconds that each of `count` steps has taken since `start`, a `performance.now()`. */
export const since = (start, count) => ((performance.now() - start) * 1e6) / count;
