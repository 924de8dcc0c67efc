/**
 * A row's median for each contender, and its targets with their verdicts. A ratio is the median of
 * the ratios within each round, so that a slow spell of the machine cancels out.
 */
export function summarize({ name, title, unit, targets, samples }) {
  const medians = Object.fromEntries(
    Object.entries(samples).map(([contender, values]) => [contender, quantile(values, 0.5)]),
  );
  const verdicts = targets.map((target) => {
    const ratios = samples[target.of].map((value, round) => value / samples[target.against][round]);
    const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share));
    return { ...target, ratio, low, high, holds: ratio <= target.atMost };
  });
  return { name, title, unit, medians, verdicts };
}

/** Of some runs of one row, the one whose first ratio lies in the middle. */
export function medianRun(runs) {
  const sorted = runs.toSorted((a, b) => a.verdicts[0].ratio - b.verdicts[0].ratio);
  return sorted[Math.floor(runs.length / 2)];
}

/** Three significant digits, or more for a whole number that has more. Long times are in ms. */
export function formatFigure(value, unit) {
  if (unit === 'µs' && value >= 999.5) return formatFigure(value / 1000, 'ms');
  const digits = value >= 99.95 ? Math.round(value).toLocaleString('en') : value.toPrecision(3);
  return `${digits} ${unit}`;
}

export function printRow({ name, title, unit, medians, verdicts }) {
  console.log(`\n${title.replaceAll('`', '')} [${name}]`);
  for (const [contender, median] of Object.entries(medians)) {
    console.log(`      ${contender.padEnd(30)}${formatFigure(median, unit).padStart(10)}`);
  }
  for (const { against, atMost, isAim, ratio, low, high, holds } of verdicts) {
    const verdict = holds ? 'ok' : isAim ? 'over' : 'FAIL';
    const limit = `${isAim ? 'aim' : 'target'} ${atMost}`;
    const spread = low < high ? `; half of the rounds ${low.toFixed(2)} to ${high.toFixed(2)}` : '';
    console.log(`${verdict.padEnd(6)}${ratio.toFixed(2)} × ${against} (${limit}${spread})`);
  }
}

function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}
