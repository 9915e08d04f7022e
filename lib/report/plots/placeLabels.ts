export interface Label {
  readonly text: string;
  /** The pixel that it names. */
  readonly at: readonly [x: number, y: number];
}

export interface Placement {
  readonly index: number;
  readonly dx: number;
  readonly dy: number;
  readonly textAnchor: 'start' | 'middle' | 'end';
}

interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

const CHARACTER_WIDTH = 6.6;
const HALF_HEIGHT = 6;
const SPOTS: readonly Omit<Placement, 'index'>[] = [
  { dx: 10, dy: 0, textAnchor: 'start' },
  { dx: -10, dy: 0, textAnchor: 'end' },
  { dx: 0, dy: -14, textAnchor: 'middle' },
  { dx: 0, dy: 14, textAnchor: 'middle' },
  { dx: 4, dy: -14, textAnchor: 'start' },
  { dx: 4, dy: 14, textAnchor: 'start' },
  { dx: -4, dy: -14, textAnchor: 'end' },
  { dx: -4, dy: 14, textAnchor: 'end' },
];

/** Gives each label the first spot around its point that covers nothing else. One without such a spot is left out. */
export function placeLabels(labels: readonly Label[], width: number, height: number): Placement[] {
  const taken = labels.map(({ at: [x, y] }): Box => ({ left: x - 6, right: x + 6, top: y - 6, bottom: y + 6 }));
  return labels.flatMap(({ text, at: [x, y] }, index) => {
    const length = CHARACTER_WIDTH * text.length;
    for (const spot of SPOTS) {
      const left = x + spot.dx - { start: 0, middle: length / 2, end: length }[spot.textAnchor];
      const box = { left, right: left + length, top: y + spot.dy - HALF_HEIGHT, bottom: y + spot.dy + HALF_HEIGHT };
      const inside = box.left >= 0 && box.right <= width && box.top >= 0 && box.bottom <= height;
      if (inside && !taken.some((other) => overlap(box, other))) {
        taken.push(box);
        return [{ index, ...spot }];
      }
    }
    return [];
  });
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}
