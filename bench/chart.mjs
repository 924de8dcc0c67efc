const WIDTH = 800;
const TOP = 64;
const ROW_HEIGHT = 44;
const BARS = { left: 380, width: 340 };

// The background is drawn too, because a page may be dark in a browser that prefers light.
const STYLE = `
  svg { --paper: #fff; --ink: #1f2328; --faint: #59636e; --grid: #d1d9e0; --bar: #0969da }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #0d1117; --ink: #f0f6fc; --faint: #9198a1; --grid: #3d444d; --bar: #4493f8 }
  }
  text { font: 13px system-ui, sans-serif; fill: var(--ink) }
  .heading { font-size: 15px; font-weight: 600 }
  .faint { font-size: 12px; fill: var(--faint) }
  .paper { fill: var(--paper) }
  .grid { stroke: var(--grid) }
  .even { stroke: var(--faint); stroke-dasharray: 3 3 }
  .bar { fill: var(--bar) }`;

/** An SVG with a bar for each ratio. */
export function chartOf(rows) {
  const bars = rows.flatMap(({ title, verdicts }) => verdicts.map((bar) => ({ ...bar, title })));
  const largest = Math.ceil(Math.max(...bars.map(({ ratio }) => ratio)));
  const xOf = (ratio) => Math.round(BARS.left + (BARS.width * ratio) / largest);
  const bottom = TOP + bars.length * ROW_HEIGHT;
  const height = bottom + 32;

  const step = largest > 3 ? 1 : 0.5;
  const grid = Array.from({ length: largest / step + 1 }, (_, index) => {
    const ratio = index * step;
    const x = xOf(ratio);
    return [
      `<path class="${ratio === 1 ? 'even' : 'grid'}" d="M${x} ${TOP}V${bottom}"/>`,
      `<text class="faint" x="${x}" y="${bottom + 18}" text-anchor="middle">${ratio} ×</text>`,
    ];
  });

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    '<title>The cost of ngx-http-cache as a multiple of each baseline</title>',
    `<style>${STYLE}\n</style>`,
    `<rect class="paper" width="${WIDTH}" height="${height}" rx="6"/>`,
    text(16, 28, 'Cost as a multiple of the baseline', 'heading'),
    text(16, 46, 'Shorter is better. Past the dashed line, the baseline wins.', 'faint'),
    ...grid.flat(),
    ...bars.flatMap((bar, index) => drawBar(bar, TOP + index * ROW_HEIGHT, xOf)),
    '</svg>\n',
  ].join('\n');
}

function drawBar({ title, against, ratio }, y, xOf) {
  const valueX = BARS.left + BARS.width + 16;
  const width = xOf(ratio) - BARS.left;
  return [
    text(16, y + 19, title.replaceAll('`', '')),
    text(16, y + 35, `baseline: ${against}`, 'faint'),
    `<rect class="bar" x="${BARS.left}" y="${y + 13}" width="${width}" height="18"/>`,
    text(valueX, y + 27, `${ratio.toFixed(2)} ×`),
  ];
}

function text(x, y, content, style) {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text${style ? ` class="${style}"` : ''} x="${x}" y="${y}">${escaped}</text>`;
}
