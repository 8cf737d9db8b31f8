// Makes sampled curves fit to draw: a vertical range that poles and growth do not flatten, and gaps at the jumps.

/** A curve is shown whole unless it reaches so many times further than its body. */
const REACH = 4;

/** The body of a curve: its usual sizes, and its smooth peaks. @param {Samples} curve */
function body(curve) {
  const values = curve.filter((value) => value !== null);
  const usual = REACH * (values.map(Math.abs).sort((a, b) => a - b)[values.length >> 1] ?? 0);
  const peaks = values.filter((value, at) => {
    const [before, after] = [value - values[at - 1], value - values[at + 1]];
    return before * after > 0 && Math.abs(before + after) < 0.2 * Math.abs(value);
  });
  const size = Math.max(usual, ...peaks.map(Math.abs));
  const isTame = values.every((value) => Math.abs(value) <= REACH * size) || size === 0;
  const limit = Math.max(usual, ...peaks.map((peak) => 2 * Math.abs(peak)));
  return isTame ? values : values.map((value) => Math.max(-limit, Math.min(limit, value)));
}

/** @param {Samples[]} curves @returns {[number, number]} */
export function interesting(curves) {
  const values = [0, ...curves.flatMap(body)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = (high - low) / 16 || 1;
  return [low - margin, high + margin];
}

/** A step is a jump if it is large, and unlike both of its neighbours. @param {Samples} curve @param {number} height */
function withGaps(curve, height) {
  const step = (/** @type {number} */ at) => (curve[at] ?? NaN) - (curve[at - 1] ?? NaN);
  const isUnlike = (/** @type {number} */ own, /** @type {number} */ other) =>
    own * other < 0 || Math.abs(own) > 8 * Math.abs(other);
  const jumps = (/** @type {number} */ at) =>
    Math.abs(step(at)) > height / 25 && isUnlike(step(at), step(at - 1)) && isUnlike(step(at), step(at + 1));
  // A canvas draws no line to a point that is too far away.
  const near = (/** @type {number} */ value) => Math.max(-1000 * height, Math.min(1000 * height, value));
  return curve.map((value, at) => (value === null || jumps(at) || jumps(at + 1) ? null : near(value)));
}

/** @param {Curves} curves @param {[number, number]} range */
export function broken({ f, F }, [low, high]) {
  return { f: withGaps(f, high - low), F: withGaps(F, high - low) };
}
