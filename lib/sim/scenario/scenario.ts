import type { z } from 'zod';
import type { filesSchema, scenarioSchema, settingsSchema } from './schema';

/**
 * A checked scenario, with keys in their usual spelling. It is plain JSON data, and holds the contents of the files
 * that it names, so it can be saved, sent to another thread and parsed again anywhere. docs/scenarios.md lists the keys.
 */
export type Scenario = Readonly<z.output<typeof scenarioSchema>>;

export type Settings = Readonly<z.output<typeof settingsSchema>>;
export type Files = z.output<typeof filesSchema>;
export type Computation = Settings['computation'];
export type NetworkSettings = Exclude<Settings['network'], string>;

/** Where a cell stands in a sweep: for each swept key, its value or that value's label. */
export type SweepParameters = Readonly<Record<string, number | string | boolean>>;
