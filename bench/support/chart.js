// Draws each comparison as bars on a logarithmic scale, from the line at which we are level with the peer.
import { times } from './report.js';

const WIDTH = 860;
const LEFT = 330;
const RIGHT = 60;
const TOP = 64;
const ROW = 38;
const BAR = 9;
const TICKS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128];
const COLOURS = { Order: '#1f6fb2', Book: '#d98218', Article: '#5c9e52' };

function xOf(ratio) {
  const [least, most] = [TICKS[0], TICKS.at(-1)];
  const share = Math.log(Math.min(Math.max(ratio, least), most) / least) / Math.log(most / least);
  return Number((LEFT + share * (WIDTH - LEFT - RIGHT)).toFixed(1));
}

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

function row({ title, peer, results }, index) {
  const top = TOP + index * ROW;
  const bars = results.filter(Boolean).flatMap(({ shape, ratio, isMiss }, place) => {
    const [from, to] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
    const y = top + place * (BAR + 1);
    return [
      `<rect x="${from}" y="${y}" width="${(to - from).toFixed(1)}" height="${BAR}" fill="${COLOURS[shape]}"/>`,
      text(to + 4, y + BAR - 1, `${times(ratio)}${isMiss ? ' missed' : ''}`, 'font-size="9"'),
    ];
  });
  return [text(LEFT - 10, top + 14, `${title} against ${peer}`, 'text-anchor="end"'), ...bars];
}

export function chart(comparisons) {
  const height = TOP + comparisons.length * ROW + 8;
  const grid = TICKS.flatMap((tick) => [
    `<path d="M${xOf(tick)} ${TOP - 8}V${height - 8}" stroke="${tick === 1 ? '#333' : '#e3e3e3'}"/>`,
    text(xOf(tick), TOP - 14, `${tick}×`, 'text-anchor="middle"'),
  ]);
  const legend = Object.entries(COLOURS).flatMap(([shape, colour], place) => [
    `<rect x="${600 + place * 80}" y="12" width="10" height="10" fill="${colour}"/>`,
    text(614 + place * 80, 21, shape),
  ]);
  const title = "Our speed as a multiple of each peer's. Right of the line is faster.";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    text(12, 21, title, 'font-weight="bold"'),
    ...legend,
    ...grid,
    ...comparisons.flatMap(row),
    '</svg>\n',
  ].join('\n');
}
