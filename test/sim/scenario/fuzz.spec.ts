import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { decodeText } from '../../../lib/input/decodeText';
import { parseDocument } from '../../../lib/input/document';
import { parseMatrix } from '../../../lib/input/matrix';
import { normalizePem } from '../../../lib/input/pem';
import { parseSamples } from '../../../lib/input/samples';
import { cellsOf, InputError, parseScenario, runStrategy, setupOf } from '../../../lib/sim';
import { parseGraph } from '../../../lib/sim/topology/readTopology';
import { gml, graphMl } from './samples';

const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
const directory = join(__dirname, '../../compat');
const scenario = readFileSync(join(directory, 'scenario-1.yaml'), 'utf8');

const fragment = fc.oneof(
  fc.constantFrom(
    ...'\n\t ,;:"\'[]{}<>&*#-|!?.'.split(''),
    '&a ',
    '*a',
    '<<: ',
    '1e999',
    '__proto__',
    '&#x110000;',
    '<![CDATA[',
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);

/** The text with a few stretches cut out or replaced. */
function damaged(text: string) {
  const edit = fc.tuple(fc.nat(text.length), fc.nat(12), fragment);
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), text));
}

/** Whatever the input, a parser gives a value or a one-line InputError. */
async function survives(inputs, parse, use?) {
  const property = fc.asyncProperty(inputs, async (input) => {
    let value;
    try {
      value = await parse(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).to.match(/^[^\n]+$/);
      return;
    }
    use?.(value);
  });
  await fc.assert(property, runs);
}

describe('fuzzing', () => {
  const table = 'Title\nsite;a;b\n"x";1,5;2\ny;3;4 ms\n';
  const areTimes = (times) => expect(times.every((time) => time >= 0 && time < Infinity)).to.be.true;

  it('bytes', () => survives(fc.uint8Array({ maxLength: 60 }), decodeText));
  it('YAML', () => survives(damaged(scenario), parseDocument));
  it('matrices', () => survives(damaged(table), parseMatrix, ({ values }) => areTimes(values.flat())));
  it('samples', () => survives(damaged('peer,ms\na,1.5\nb,2\n'), parseSamples, areTimes));
  it('GML', () => survives(damaged(gml), parseGraph));
  it('GraphML', () => survives(damaged(graphMl), parseGraph));
  it('PEM', () => survives(damaged('-----BEGIN KEY-----\nQUJD\n-----END KEY-----\n'), normalizePem));
  it('scenario text', () => survives(damaged(scenario), (text) => parseScenario(text, { directory })));

  it('scenario values: whatever is accepted also runs', () => {
    const { value: base } = parseDocument(scenario);
    const pathsIn = (value, path = []) =>
      typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])])
        : [];
    const odd = fc.oneof(
      fc.constantFrom(0, 1, -1, 0.5, 1e-6, 1e9, '', 'constructor', null, [], {}),
      fc.jsonValue({ maxDepth: 2 }),
    );
    const changed = fc.tuple(fc.constantFrom(...pathsIn(base)), odd).map(([path, value]) => {
      const copy = structuredClone(base);
      path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value;
      return { ...copy, transactions: 10 };
    });
    const runFirstCell = (parsed) => {
      const { requestsPerTransaction } = runStrategy(setupOf(cellsOf(parsed)[0].scenario), 'open');
      expect(requestsPerTransaction).to.be.finite;
    };
    return survives(changed, (value) => parseScenario(value, { directory }), runFirstCell);
  });
});
