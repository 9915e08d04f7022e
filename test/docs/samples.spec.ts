import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import manifest from '../../package.json';
import { parseScenario } from '../../lib/sim';
import { refusalOf } from '../support/files';
import { ROOT } from '../support/runNode';
import { blocksIn, pages } from './pages';

const APPS = path.join(ROOT, 'examples/apps');
const TYPE_TESTS = ['compat/program-1.ts', 'fixtures/ownPeerTypes.ts'].map((file) => path.join(ROOT, 'test', file));

interface Sample {
  readonly page: string;
  readonly line: number;
  readonly code: string;
}

/** Each sample is an ES module inside the project, where `rx-endorse` is the last build. */
function typeErrorsIn(samples: readonly Sample[]): string[] {
  const byFile = new Map(samples.map((sample, index) => [path.join(ROOT, `sample-${index}.mts`), sample]));
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.Node20, types: ['node', 'mocha'] };
  const apps = [...readdirSync(APPS).map((name) => path.join(APPS, name)), ...TYPE_TESTS];
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => byFile.get(path.normalize(file))?.code ?? ts.sys.readFile(file);
  return ts.getPreEmitDiagnostics(ts.createProgram([...byFile.keys(), ...apps], options, host)).map((error) => {
    const sample = byFile.get(path.normalize(error.file?.fileName ?? ''));
    const place =
      sample && `${sample.page}:${sample.line + 1 + error.file!.getLineAndCharacterOfPosition(error.start!).line}`;
    return `${place ?? error.file?.fileName}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`;
  });
}

describe("the manual's samples", () => {
  it('compile with the example apps and the tests of types, where a wrong one does not', function () {
    this.timeout(180_000);
    const samples = blocksIn('ts', 'typescript');
    const wrong = { page: 'wrong', line: 0, code: "import { parsePolicy } from 'rx-endorse';\nparsePolicy(1);" };
    const errors = typeErrorsIn([...samples, wrong]);
    expect(samples).not.to.be.empty;
    expect(errors.filter((error) => !error.startsWith('wrong:'))).to.eql([]);
    expect(errors.join()).to.match(/^wrong:2: Argument of type/);
  });

  it('show only scenarios that are accepted', async () => {
    const scenarios = blocksIn('yaml', 'yml');
    expect(scenarios).not.to.be.empty;
    for (const { page, line, code } of scenarios) {
      expect(await refusalOf(parseScenario(code, { directory: ROOT })), `${page}:${line}`).to.equal('accepted');
    }
  });

  it('name only scripts that exist', () => {
    const named = pages.flatMap(({ name, text }) =>
      [...text.matchAll(/\bnpm run\s+(?:-[\w-]+ )*(\w[\w:-]*\w)/g)].map(([, script]) => ({
        page: name,
        script: script!,
      })),
    );
    expect(named).not.to.be.empty;
    expect(named.filter(({ script }) => !(script in manifest.scripts))).to.eql([]);
  });
});
