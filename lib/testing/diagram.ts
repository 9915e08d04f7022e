/** Longer silences are written as a time, as TestScheduler reads them. */
const MOST_DASHES = 40;

/** Something that happens at a frame, which is one ms. */
export interface Mark {
  readonly frame: number;
  readonly symbol: string;
}

/** Draws marks, in the order of their frames, as a marble diagram. */
export function diagramOf(marks: readonly Mark[]): string {
  let diagram = '';
  let nextFrame = 0;
  for (const frame of new Set(marks.map((mark) => mark.frame))) {
    const symbols = marks.flatMap((mark) => (mark.frame === frame ? mark.symbol : [])).join('');
    const group = symbols.length > 1 ? `(${symbols})` : symbols;
    const gap = frame - nextFrame;
    // A group takes a frame for each of its characters, so what follows at once needs its frame spelt out.
    if (gap < 0) diagram += ` @${frame}:`;
    else diagram += gap > MOST_DASHES || !Number.isInteger(gap) ? ` ${gap}ms ` : '-'.repeat(gap);
    diagram += group;
    nextFrame = frame + group.length;
  }
  return diagram || '-';
}
