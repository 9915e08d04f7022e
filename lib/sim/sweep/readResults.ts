import { InputError } from '../../input/inputError';
import { field } from '../../input/keys';
import { inputLimits } from '../../input/limits';
import { readText } from '../../input/readText';
import { checkExactly } from '../scenario/check';
import { parseScenario } from '../scenario/readScenario';
import { isSimulatedName } from '../strategyNames';
import type { SavedResults } from './results';
import { resultsSchema } from './resultsSchema';

/**
 * Reads what `rx-endorse simulate --json` printed, or `simulate` gave.
 *
 * @throws {InputError} if the file is damaged, or in the format of a later release.
 */
export async function readResults(file: string): Promise<SavedResults> {
  const text = await readText(file, inputLimits.resultsBytes);
  try {
    const value: unknown = JSON.parse(text);
    const version = field(value, 'formatVersion');
    if (typeof version !== 'number' || field(value, 'results') === undefined) {
      throw new InputError('these are not saved results of rx-endorse');
    }
    if (version > 1)
      throw new InputError(`format version ${version} is newer than this release reads; upgrade rx-endorse`);
    const saved = checkExactly(resultsSchema, value);
    const strategyNames = [...new Set(saved.results.map(({ strategy }) => strategy))].filter(
      (name) => !isSimulatedName(name),
    );
    return { ...saved, scenario: await parseScenario(saved.scenario, { readFiles: false, strategyNames }) };
  } catch (error) {
    if (error instanceof SyntaxError)
      throw new InputError(`not valid JSON: ${error.message.replace(/\s+/g, ' ')}`, { file });
    throw error instanceof InputError ? new InputError(error.problem, { file }) : error;
  }
}
