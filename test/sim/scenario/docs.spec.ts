import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { scenarioSchema, settingsSchema } from '../../../lib/sim/scenario/schema';

describe('docs/scenarios.md', () => {
  const page = readFileSync(join(__dirname, '../../../docs/scenarios.md'), 'utf8');

  it('names every key', () => {
    const keys = Object.keys({ ...scenarioSchema.shape, ...settingsSchema.shape.computation.unwrap().shape });
    expect(keys.filter((key) => !page.includes(`\`${key}\``))).to.deep.equal(['$schema']);
  });
});
