import { groupBy } from '../../policy/groupBy';
import type { Scenario } from '../scenario/scenario';
import { setupOf } from '../scenario/setupOf';
import { axesOf } from './axes';
import { cellsOf, describeParameters } from './cells';

const MOST_NOTES = 20;

/** The notes on a scenario's files and on every cell of its sweep, each once. One that spares some cells says where. */
export function notesOf(scenario: Scenario): string[] {
  const cells = cellsOf(scenario);
  const found = cells.flatMap(({ parameters, scenario: cell }) =>
    [...new Set(setupOf(cell).notes)].map((note) => ({ note, parameters })),
  );
  const ofCells = Array.from(groupBy(found, ({ note }) => note).values(), ([{ note, parameters }, ...others]) => {
    const more = others.length > 0 ? `, and in ${others.length} more of the cells` : '';
    return others.length + 1 === cells.length ? note : `With ${describeParameters(parameters)}${more}: ${note}`;
  });
  const notes = [...(scenario.files.notes ?? []), ...overriddenAxes(scenario), ...ofCells];
  const hidden = notes.length - MOST_NOTES;
  return hidden > 0 ? [...notes.slice(0, MOST_NOTES), `${hidden} more notes are left out.`] : notes;
}

function overriddenAxes(scenario: Scenario): string[] {
  const targets = axesOf(scenario).flatMap(({ points }) => [
    ...new Set(points.flatMap(({ changes }) => changes.map(({ target }) => target.join('.')))),
  ]);
  return targets
    .filter((target, at) => targets.indexOf(target) < at)
    .map((target) => `${target} is swept, and set by a case too. The case wins.`);
}
