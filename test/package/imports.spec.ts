import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import * as main from '../../lib';

const root = path.join(__dirname, '../..');

/** By file, the files that it imports, for types too. Names have no extension. */
function importsIn(...folders: string[]): Map<string, string[]> {
  const files = folders
    .flatMap((folder) => readdirSync(path.join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((file) => file.endsWith('.ts'));
  const importsOf = (file: string) =>
    ts
      .preProcessFile(readFileSync(path.join(root, file), 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => path.join(path.dirname(file), fileName));
  return new Map(files.map((file) => [path.normalize(file.slice(0, -3)), importsOf(file)]));
}

function circlesIn(imports: Map<string, string[]>): string[] {
  const seen = new Set<string>();
  const visit = (file: string, trail: string[]): string[] => {
    if (trail.includes(file)) return [[...trail.slice(trail.indexOf(file)), file].join(' > ')];
    if (seen.has(file)) return [];
    seen.add(file);
    return (imports.get(file) ?? []).flatMap((next) => visit(next, [...trail, file]));
  };
  return [...imports.keys()].flatMap((file) => visit(file, []));
}

describe('the layout of the source', () => {
  it('has no files that import each other', () => {
    expect(circlesIn(new Map(Object.entries({ a: ['b'], b: ['c'], c: ['a'] })))).to.eql(['a > b > c > a']);
    expect(circlesIn(importsIn('lib', 'nodes'))).to.eql([]);
  });

  it('lists one public operator to a file in lib/operators, and nothing else', () => {
    const names = readdirSync(path.join(root, 'lib/operators')).map((name) => path.basename(name, '.ts'));
    expect(names.filter((name) => typeof main[name] !== 'function')).to.eql(['internal']);
  });
});
