import { COMPARISONS } from '../comparisons.js';
import { SHAPES } from './shapes.js';
import { median, quantile } from './statistics.js';

const SHAPE_NAMES = Object.keys(SHAPES);

export const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;
const whole = (number) => Math.round(number).toLocaleString('en-US');

export function table(head, rows) {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** Each comparison that was measured, with a result for each shape that it was measured on. */
export function compare(measurements) {
  const find = (work, shape, name) =>
    measurements.find((it) => it.work === work && it.shape === shape && it.name === name);
  return COMPARISONS.map((comparison) => {
    const results = SHAPE_NAMES.map((shape) => {
      const [ours, peer] = [comparison.ours, comparison.peer].map((name) => find(comparison.work, shape, name));
      if (ours === undefined || peer === undefined) return undefined;
      const ratio = median(peer.nanos) / median(ours.nanos);
      return { shape, ratio, isMiss: ratio < (shape === 'Order' ? comparison.onOrder : comparison.onOthers) };
    });
    return { ...comparison, results };
  }).filter(({ results }) => results.some(Boolean));
}

export function ratioTable(comparisons) {
  const aim = (ratio) => (ratio === undefined ? '–' : `${Number(ratio.toFixed(2))}×`);
  const cell = (result) => (result === undefined ? '' : `${times(result.ratio)}${result.isMiss ? ' (missed)' : ''}`);
  return table(
    ['Work', 'Against', ...SHAPE_NAMES, 'Aim on Order', 'On the others'],
    comparisons.map((it) => [it.title, it.peer, ...it.results.map(cell), aim(it.onOrder), aim(it.onOthers)]),
  );
}

export function timeTable(measurements) {
  const rows = new Map();
  for (const { work, shape, name, nanos, bytes } of measurements) {
    const title = work === 'codec' ? name : `${COMPARISONS.find((it) => it.work === work).title}: ${name}`;
    const [low, middle, high] = [0.25, 0.5, 0.75].map((fraction) => whole(quantile(nanos, fraction)));
    const size = bytes === undefined ? '' : `, ${whole(bytes)} B`;
    rows.set(title, { ...rows.get(title), [shape]: `${middle} (${low}–${high})${size}` });
  }
  return table(
    ['Nanoseconds a message', ...SHAPE_NAMES],
    [...rows].map(([title, cells]) => [title, ...SHAPE_NAMES.map((shape) => cells[shape] ?? '')]),
  );
}
