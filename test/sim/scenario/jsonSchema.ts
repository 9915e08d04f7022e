import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { scenarioSchema, settingsSchema } from '../../../lib/sim/scenario/schema';

export const schemaFile = join(__dirname, '../../../scenario.schema.json');

/** The JSON Schema that editors use. `npm run schema` writes it. */
export function jsonSchema() {
  const schema = z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' });
  const sweep = schema.properties.sweep as z.core.JSONSchema.ObjectSchema;
  const computationKeys = Object.keys(settingsSchema.shape.computation.unwrap().shape);
  const sweepable = [
    ...Object.keys(settingsSchema.shape),
    ...computationKeys.map((key) => `computation.${key}`),
    'case',
  ];
  // Listed only so that editors offer them: any path through the keys can be swept.
  sweep.properties = Object.fromEntries(sweepable.map((key) => [key, { type: ['array', 'object'] }]));
  return { title: 'rx-endorse scenario', ...schema };
}

if (require.main === module) writeFileSync(schemaFile, `${JSON.stringify(jsonSchema(), null, 2)}\n`);
