import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import manifest from '../../package.json';
import { ROOT, runNode } from '../support/runNode';
import { packageOf } from './entries';

/** The `instanceof` tests in a source against anything that it imports from a peer dependency. */
function classTestsIn(source: string): string[] {
  const file = ts.createSourceFile('source.ts', source, ts.ScriptTarget.Latest, true);
  const within = (node: ts.Node): ts.Node[] => [node, ...node.getChildren().flatMap(within)];
  const namesIn = (node: ts.Node) => within(node).flatMap((each) => (ts.isIdentifier(each) ? each.text : []));
  const imported = file.statements
    .filter(ts.isImportDeclaration)
    .filter(({ moduleSpecifier }) => packageOf(moduleSpecifier.getText().slice(1, -1)) in manifest.peerDependencies)
    .flatMap(namesIn);
  return within(file)
    .filter(ts.isBinaryExpression)
    .filter(({ operatorToken }) => operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
    .filter(({ right }) => imported.includes(namesIn(right)[0]))
    .map((test) => test.getText());
}

describe("another copy of gRPC's or Fabric's packages", () => {
  it('meets no instanceof, which knows the classes of one copy only', () => {
    const sample = `import { gateway as wire } from '@hyperledger/fabric-protos';
      const is = (x) => x instanceof wire.EndorseRequest || x instanceof Error;`;
    expect(classTestsIn(sample)).to.eql(['x instanceof wire.EndorseRequest']);

    const found = ['lib', 'nodes']
      .flatMap((folder) => readdirSync(path.join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`))
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) => classTestsIn(readFileSync(path.join(ROOT, file), 'utf8')).map((test) => `${file}: ${test}`));
    expect(found).to.eql([]);
  });

  it('may take over the global message classes', async () => {
    const { stdout, stderr } = await runNode(['-r', 'tsx/cjs', path.join(__dirname, 'twoProtosApp.ts')]);
    expect(stderr).to.equal('');
    expect(JSON.parse(stdout)).to.eql({ takenOver: true, written: 'value', read: 'value' });
  });
});
