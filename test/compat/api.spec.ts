import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { useFolder } from '../support/files';
import { Declarations } from './api/declarations';
import { changesBetween, describeChanges, formatRecord, RECORD } from './api/record';
import { readSurface } from './api/surface';

describe('the public API', () => {
  let surface: ReturnType<typeof readSurface>;
  const changes = () => changesBetween(readFileSync(RECORD, 'utf8'), formatRecord(surface.sections));

  before(() => (surface = readSurface()));

  it('KEEPS EVERY RECORDED PROMISE', () => {
    if (changes().broken.length > 0) expect.fail(describeChanges(changes()));
  });

  it('has its additions recorded', () => {
    const { added } = changes();
    if (added.length > 0) expect.fail(describeChanges({ broken: [], added }));
  });

  it('exports every type of ours that it names', () => {
    expect(surface.unexported).to.eql([]);
  });
});

describe('the record of an API', () => {
  const folder = useFolder();
  const original = `
    interface Base { a: number }
    export interface Options extends Base { mode?: 'x' | 'y'; inner: { c: string }[] }
    export type Kind = 'one' | 'two' | 'six';
    export declare function run(options: Options): Kind;
    export {};`;
  const edits = {
    renamedParameter: ['(options:', '(settings:'],
    reordered: ["'x' | 'y'", "'y' | 'x'"],
    optional: ['a: number', 'a: number; b?: string'],
    required: ['a: number', 'a: number; b: string'],
    parameter: ['Options)', 'Options, more?: number)'],
    word: ["'y'", "'y' | 'z'"],
    nested: ['c: string', 'c: string; d?: 1'],
    nullable: ['a: number', 'a: number | null'],
    widened: ["'two'", "'two' | 'three'"],
    retyped: ['a: number', 'a: string'],
    narrowed: [" | 'two'", ''],
    hidden: ['export type Kind', 'type Kind'],
  } as const;
  let declarations: Declarations;

  const recordOf = (name: string) => formatRecord({ m: declarations.factsOf(folder.path(`${name}.d.ts`)) });
  const after = (edit: keyof typeof edits) => changesBetween(recordOf('original'), recordOf(edit));

  before(() => {
    const edited = Object.entries(edits).map(([name, [from, to]]) =>
      folder.write(`${name}.d.ts`, original.replace(from, to)),
    );
    declarations = new Declarations([folder.write('original.d.ts', original), ...edited]);
  });

  it('overlooks what no user can notice', () => {
    expect(after('renamedParameter')).to.eql({ broken: [], added: [] });
    expect(after('reordered')).to.eql({ broken: [], added: [] });
  });

  it('takes a new member, parameter or alternative as an addition', () => {
    expect(after('optional')).to.eql({ broken: [], added: ['[m] Options.b?: string'] });
    expect(after('parameter')).to.eql({ broken: [], added: ['[m] run(Options, number): Kind'] });
    expect(after('word')).to.eql({ broken: [], added: ["[m] Options.mode?: 'z'"] });
    expect(after('nested')).to.eql({ broken: [], added: ['[m] Options.inner.d?: 1'] });
    expect(after('widened')).to.eql({ broken: [], added: ["[m] Kind | 'three'"] });
  });

  it('warns of a new required member', () => {
    expect(after('required').added[0]).to.contain('REQUIRED');
  });

  it('takes a change or removal as broken', () => {
    expect(after('retyped').broken).to.eql(['[m] Options.a: number']);
    expect(after('nullable').broken).to.eql(['[m] Options.a: number']);
    expect(after('narrowed').broken).to.eql(["[m] Kind | 'two'"]);
  });

  it('finds a type that is named but not exported', () => {
    expect(after('hidden').broken).to.include("[m] Kind | 'one'");
    expect(declarations.unexported().join()).to.match(/^Kind in \S+hidden\.d\.ts$/);
  });
});
