import { isShown } from '../../dom/tree.js';

/** Points are tried on a grid of this many steps each way. */
const GRID = 12;
const MOST_POINTS = 8;

interface Point {
  x: number;
  y: number;
}

function areasOf(image: Element): HTMLAreaElement[] {
  const name = image.getAttribute('usemap')?.replace(/^.*?#/, '');
  if (!name) return [];
  const maps = [...(image.getRootNode() as Document).querySelectorAll('map')];
  return [...(maps.find((map) => map.name === name || map.id === name)?.querySelectorAll('area') ?? [])];
}

/** The image on which an area is drawn. */
export function imageOf(area: Element): Element | undefined {
  if (!(area instanceof HTMLAreaElement)) return undefined;
  const images = [...(area.getRootNode() as Document).querySelectorAll('img[usemap]')];
  return images.find((image) => isShown(image) && areasOf(image).includes(area));
}

/** Points of the viewport that belong to an area and to none before it, from its middle outwards. */
export function pointsInArea(area: HTMLAreaElement, image: Element): Point[] {
  const [box, style] = [image.getBoundingClientRect(), getComputedStyle(image)];
  const scale = box.width / ((image as HTMLElement).offsetWidth || 1);
  const left = box.left + (image.clientLeft + parseFloat(style.paddingLeft)) * scale;
  const top = box.top + (image.clientTop + parseFloat(style.paddingTop)) * scale;
  const outlines = areasOf(image).map((each) => ({ each, corners: cornersOf(each, image) }));
  const corners = cornersOf(area, image);
  const stepsAlong = (values: number[]): number[] => {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return Array.from({ length: GRID - 1 }, (_, step) => least + ((most - least) * (step + 1)) / GRID);
  };
  const [across, down] = [stepsAlong(corners.map(({ x }) => x)), stepsAlong(corners.map(({ y }) => y))];
  const offCentre = ({ x, y }: Point): number =>
    Math.hypot(x - (across[GRID / 2 - 1] ?? 0), y - (down[GRID / 2 - 1] ?? 0));
  const isOwn = ({ x, y }: Point): boolean =>
    [-1, 1].every(
      (off) => outlines.find((outline) => encloses(outline.corners, { x: x + off, y: y + off }))?.each === area,
    );
  const points = across
    .flatMap((x) => down.map((y) => ({ x, y })))
    .filter(isOwn)
    .sort((one, other) => offCentre(one) - offCentre(other))
    .map(({ x, y }) => ({ x: Math.round(left + x * scale), y: Math.round(top + y * scale) }));
  const inView = points.filter(({ x, y }) => x >= 0 && y >= 0 && x < innerWidth && y < innerHeight);
  return inView.slice(0, MOST_POINTS);
}

/** Any shape as a polygon, in the image's own pixels. */
function cornersOf(area: HTMLAreaElement, image: Element): Point[] {
  const shape = area.shape.toLowerCase();
  const given = (area.coords.match(/-?[\d.]+/g) ?? []).map(Number);
  if (shape.startsWith('poly'))
    return given.flatMap((x, index) => (index % 2 === 0 ? [{ x, y: given[index + 1] ?? 0 }] : []));
  const [a = 0, b = 0, c = 0, d = 0] = shape === 'default' ? [0, 0, image.clientWidth, image.clientHeight] : given;
  if (!shape.startsWith('circ'))
    return [
      { x: a, y: b },
      { x: c, y: b },
      { x: c, y: d },
      { x: a, y: d },
    ];
  const angles = Array.from({ length: 32 }, (_, step) => (step * Math.PI) / 16);
  return angles.map((angle) => ({ x: a + c * Math.cos(angle), y: b + c * Math.sin(angle) }));
}

/** A ray from a point inside a polygon crosses its edges an odd number of times. */
function encloses(corners: Point[], { x, y }: Point): boolean {
  const crossed = corners.filter((from, index) => {
    const to = corners[(index + 1) % corners.length] ?? from;
    return from.y > y !== to.y > y && x < from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y);
  });
  return crossed.length % 2 === 1;
}
