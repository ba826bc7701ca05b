import { randomLcg } from 'd3-random';

export const WIDTH = 1800;
export const HEIGHT = 1200;
export const WATERLINE = 850;

const QUAY = WATERLINE - 30;
const WALLS = ['#b5533c', '#d19a3f', '#4f7fa0', '#cdbb9f', '#8f3b3f', '#5f8a76', '#c9784a'];
const ROOFS = ['#59302e', '#33344a', '#6b3a2e'];
const LAMPS = ['#ffd58a', '#ffc46b', '#ffe4ad', '#f7b25c'];

const random = randomLcg(2026);
const between = (low, high) => low + (high - low) * random();
const oneOf = (choices) => choices[Math.floor(random() * choices.length)];
const times = (count, draw) => Array.from({ length: count }, (_, index) => draw(index)).join('');

const rect = (x, y, width, height, fill, opacity = 1) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}" opacity="${opacity}"/>`;
const dot = (x, y, r, fill, opacity = 1) =>
  `<circle cx="${x}" cy="${y}" r="${r}" fill="${fill}" opacity="${opacity}"/>`;
const shape = (path, fill, more = '') => `<path d="${path}z" fill="${fill}" ${more}/>`;
const stroke = (path, colour, width) =>
  `<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}"/>`;
const gradient = (id, ...colours) =>
  `<linearGradient id="${id}" x2="0" y2="1">${colours
    .map(
      (colour, index) => `<stop offset="${index / (colours.length - 1)}" stop-color="${colour}"/>`,
    )
    .join('')}</linearGradient>`;
const svg = (body) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">${body}</svg>`;

/** A harbour town at dusk, and a field of ripples for its water, both as SVG. */
export function drawHarbour() {
  const layers = [
    definitions(),
    sky(),
    mountains(),
    hillTown(),
    church(1130),
    waterfront(),
    quay(),
  ];
  const boats = [boat(250, 1), boat(720, 1.3), boat(1010, 0.8), boat(1480, 1.15)];
  const ripples = `<filter id="r" x="0" y="0" width="1" height="1" color-interpolation-filters="sRGB">
    <feTurbulence type="fractalNoise" baseFrequency="0.02 0.055" numOctaves="3"/></filter>
    <rect width="100%" height="100%" filter="url(#r)"/>`;
  return { scene: svg([...layers, ...boats].join('')), ripples: svg(ripples) };
}

function definitions() {
  return `${gradient('sky', '#16224d', '#2b3f7c', '#5d5c97', '#b9798f', '#e9a37c', '#e9b57c')}
    ${gradient('dusk', '#141a3c99', '#141a3c55', '#ff9a3c22')}
    ${gradient('snow', '#c3a2bd', '#63619a', '#4d5189', '#6b6497')}
    <radialGradient id="lamplight"><stop stop-color="#ffb866" stop-opacity=".5"/>
      <stop offset="1" stop-color="#ffb866" stop-opacity="0"/></radialGradient>
    <pattern id="tiles" width="6" height="5" patternUnits="userSpaceOnUse">
      ${stroke('M0 1q3 6 6 0', '#0007', 1)}</pattern>
    <pattern id="bricks" width="14" height="10" patternUnits="userSpaceOnUse">
      ${stroke('M0 .5h14M0 5.5h14M3 0v5M10 5v5', '#0003', 1)}</pattern>
    <pattern id="boards" width="9" height="6" patternUnits="userSpaceOnUse">
      ${stroke('M0 .5h9', '#0004', 1)}</pattern>
    <filter id="clouds" x="0" y="0" width="1" height="1">
      <feTurbulence type="fractalNoise" baseFrequency="0.0016 0.013" numOctaves="5" seed="8"/>
      <feColorMatrix values="0 0 0 0 .72  0 0 0 0 .3  0 0 0 0 .3  0 0 0 2.6 -1.35"/></filter>
    ${gradient('fade', '#000', '#555', '#fff', '#fff')}
    <mask id="low">${rect(0, 0, WIDTH, 560, 'url(#fade)')}</mask>
    <filter id="rock" x="0" y="0" width="1" height="1">
      <feTurbulence type="turbulence" baseFrequency="0.009 0.006" numOctaves="5" seed="3"/>
      <feDiffuseLighting surfaceScale="22" diffuseConstant="1.25">
        <feDistantLight azimuth="200" elevation="42"/></feDiffuseLighting>
      <feComposite in2="SourceGraphic" operator="arithmetic" k1=".8" k3=".3"/>
      <feComposite in2="SourceGraphic" operator="in"/></filter>`;
}

function sky() {
  const star = () =>
    dot(between(0, WIDTH), 300 * random() ** 1.6, between(0.7, 1.5), '#dfe6ff', between(0.3, 1));
  return `${rect(0, 0, WIDTH, 620, 'url(#sky)')}${times(150, star)}
    <g mask="url(#low)"><rect width="100%" height="560" filter="url(#clouds)"/></g>
    ${shape('M520 120a32 32 0 1 0 34 46a29 29 0 0 1 -34 -46', '#fff3d6')}`;
}

/** Heights across the picture, by displacing the midpoints between the given ones. */
function ridge(heights, roughness) {
  if (heights.length > 400) return heights;
  const finer = heights.flatMap((height, index) =>
    index ? [(heights[index - 1] + height) / 2 + between(-roughness, roughness), height] : [height],
  );
  return ridge(finer, roughness * 0.56);
}

function land(heights, fill, more) {
  const points = heights.map((y, index) => `L${(index * WIDTH) / (heights.length - 1)} ${y}`);
  return shape(`M0 ${WATERLINE}${points.join('')}V${WATERLINE}`, fill, more);
}

function mountains() {
  const far = ridge([450, 380, 490, 510, 400, 290, 390, 330, 420], 38);
  const near = ridge([520, 560, 590, 570, 540, 500, 470], 20);
  return (
    land(far, 'url(#snow)', 'filter="url(#rock)"') + land(near, '#343a68', 'filter="url(#rock)"')
  );
}

function hillTown() {
  const crest = (x) => 610 - 150 * (x / WIDTH) ** 1.6;
  const things = Array.from({ length: 1100 }, () => {
    const x = between(0, WIDTH);
    return { x, y: crest(x) + between(4, 220), isTree: random() < 0.68 };
  });
  const draw = ({ x, y, isTree }) => {
    const [width, height] = [between(20, 34), between(14, 22)];
    if (isTree) {
      const tier = (n) => `M${x} ${y - 1.7 * height + 7 * n}l${4 + 2 * n} 13h${-8 - 4 * n}z`;
      return shape(times(4, tier), oneOf(['#15213a', '#1a2942', '#121b33']));
    }
    const window = (n) =>
      rect(x + 4 + n * 7, y - height + 5, 3, 5, random() < 0.45 ? oneOf(LAMPS) : '#151a30');
    return `${rect(x, y - height, width, height, oneOf(WALLS))}
      ${rect(x, y - height, width, height, '#232a56', 0.62)}${times(Math.floor(width / 8), window)}
      ${shape(`M${x - 2} ${y - height}l6 -8h${width - 8}l6 8`, '#2a2540')}`;
  };
  const hill = land(
    Array.from({ length: 61 }, (_, index) => crest(30 * index)),
    '#19223e',
  );
  return (
    hill +
    things
      .sort((a, b) => a.y - b.y)
      .map(draw)
      .join('')
  );
}

function church(x) {
  const top = 470;
  const mark = (hour) =>
    `<g transform="rotate(${30 * hour} ${x} ${top + 84})">${stroke(`M${x} ${top + 67}v4`, '#432', 1.4)}</g>`;
  const arch = (n) => shape(`M${x - 22 + 16 * n} ${top + 46}v-24q6 -12 12 0v24`, '#f3a955');
  return `${['#b08a6a', 'url(#bricks)', 'url(#dusk)'].map((fill) => rect(x - 34, top, 68, 340, fill))}
    ${shape(`M${x - 39} ${top}q28 -30 39 -150q11 120 39 150`, '#2f5a62')}
    ${shape(`M${x} ${top}v-150q11 120 39 150`, '#203e4e')}
    ${stroke(`M${x} ${top - 145}v-32m-8 10h16`, '#d9b477', 2)}
    ${rect(x - 38, top, 76, 4, '#8b7464')}${rect(x - 37, top + 53, 74, 3, '#8b7464')}${times(3, arch)}
    ${dot(x, top + 84, 22, '#433')}${dot(x, top + 84, 19, '#ecd9a8')}${times(12, mark)}
    ${stroke(`M${x - 8} ${top + 90}l8 -6l10 -11`, '#322', 1.8)}`;
}

function waterfront() {
  let houses = '';
  for (let x = -20; x < WIDTH;) {
    const bays = oneOf([3, 3, 4, 4, 5]);
    houses += house(x, bays, oneOf([3, 4, 4, 5]));
    x += 26 * bays + 13;
  }
  return houses;
}

function house(x, bays, floors) {
  const width = 26 * bays + 12;
  const eaves = QUAY - 38 * floors - 10;
  const middle = x + width / 2;
  const wall = `M${x} ${QUAY}V${eaves}`;
  const isGabled = bays < 5 && random() < 0.7;
  const peak = `l${width / 2} ${-0.55 * width}l${width / 2} ${0.55 * width}`;
  const front = `${wall}${isGabled ? peak : `h${width}`}V${QUAY}`;
  const roof = `M${x - 2} ${eaves}l10 -40h${width - 16}l10 40`;
  const windows = times(floors * bays, (n) =>
    sash(x + 12 + 26 * (n % bays), eaves + 10 + 38 * Math.floor(n / bays)),
  );
  const skins = [oneOf(WALLS), oneOf(['url(#bricks)', 'url(#boards)', 'none']), 'url(#dusk)'];
  return `${rect(x + between(14, width - 26), eaves - 56, 11, 50, '#3d2c38')}
    ${isGabled ? '' : shape(roof, oneOf(ROOFS)) + shape(roof, 'url(#tiles)')}
    ${skins.map((fill) => shape(front, fill))}
    ${stroke(`M${x} ${eaves}${isGabled ? peak : `h${width}`}`, '#a9a0ae', 3)}
    ${sash(middle - 7, eaves - 30)}${windows}${rect(x, QUAY - 47, width, 2, '#fff', 0.25)}
    ${rect(x + width - 1, eaves, 2, QUAY - eaves, '#16162a')}`;
}

function sash(x, y) {
  const isLit = random() < 0.45;
  const glass = isLit ? oneOf(LAMPS) : oneOf(['#1b2340', '#27325a', '#161a30']);
  return `${rect(x - 1.5, y - 1.5, 17, 26, '#b3a9ab')}${rect(x, y, 14, 23, glass)}
    ${rect(x, y, 14, between(0, 11), isLit ? '#c9752f' : '#59608c', 0.6)}
    ${stroke(`M${x + 7} ${y}v23M${x} ${y + 8}h14m-14 7.5h14`, isLit ? '#6b4630' : '#8d8898', 1.1)}
    ${rect(x - 3, y + 24.5, 20, 2, '#000', 0.35)}`;
}

function quay() {
  const lamp = (n) => {
    const x = 60 + 168 * n;
    const bulb = (b) =>
      dot(x + 12 * (b + 1), QUAY - 58 + 16 * Math.sin(((b + 1) * Math.PI) / 14), 1.7, '#ffe9b8');
    return `${dot(x, QUAY - 50, 84, 'url(#lamplight)')}${stroke(`M${x} ${QUAY}v-60`, '#14121f', 2.5)}
      ${dot(x, QUAY - 64, 5, '#fff1cf')}${times(13, bulb)}`;
  };
  const railing = times(WIDTH / 9, (n) => `M${9 * n} ${QUAY}v-15`);
  return `${['#4a3f48', 'url(#bricks)'].map((fill) => rect(0, QUAY, WIDTH, 30, fill))}
    ${rect(0, QUAY, WIDTH, 3, '#8c7868')}${rect(0, WATERLINE - 7, WIDTH, 7, '#11141f', 0.7)}
    ${times(11, lamp)}${stroke(`M0 ${QUAY - 15}H${WIDTH}${railing}`, '#17141f', 1.2)}`;
}

function boat(x, scale) {
  const rigging = 'M-84 -24L-8 -290L112 -34M-8 -230L84 -28M-30 -22L-8 -200L14 -22M-28 -160h40';
  return `<g transform="translate(${x} ${WATERLINE}) scale(${scale})">
    ${stroke(rigging, '#1a1626', 1 / scale)}${stroke('M-8 -20v-275', '#6b4a38', 3.2)}
    ${stroke('M-8 -50l-70 -3', '#cbbba8', 6)}${rect(-44, -37, 62, 16, '#b9a898')}
    ${times(4, (n) => dot(-34 + 14 * n, -29, 2.6, '#ffd58a'))}
    ${shape('M-88 -25q90 8 182 -5q-10 22 -28 30h-140q-12 -8 -14 -25', oneOf(['#1e3358', '#c9c0bc', '#6e2429']))}
    ${stroke('M-88 -24q90 8 182 -5l20 -5', '#d8c4a0', 2)}${dot(-8, -296, 2.2, '#fff6e0')}</g>`;
}
