import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { expect } from 'chai';
import { satisfies } from 'semver';
import ts from 'typescript';
import lock from '../../package-lock.json';
import manifest from '../../package.json';
import { ROOT } from '../support/runNode';
import { packageOf } from './entries';

/** What a built file imports, requires or resolves. */
function specifiersIn(file: string): string[] {
  const text = readFileSync(path.join(ROOT, file), 'utf8');
  const resolved = [...text.matchAll(/require\.resolve\('([^']+)'\)/g)].map(([, name]) => name!);
  return [...ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName), ...resolved];
}

describe('the package', () => {
  let files: string[];
  let scripts: string[];

  before(() => {
    const listing = execSync('npm pack --dry-run --json --ignore-scripts --foreground-scripts=false', {
      cwd: ROOT,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    files = JSON.parse(listing)[0].files.map((file: { path: string }) => file.path);
    // A real pack starts from a clean build; this one may hold the output of sources since deleted.
    scripts = files.filter(
      (file) => /^dist\/.*\.js$/.test(file) && existsSync(path.join(ROOT, file.replace(/^dist\/(.*)js$/, '$1ts'))),
    );
  });

  it('holds the build, the examples and the manual, and nothing else', () => {
    const expected = [
      /^(package\.json|README\.md|LICENSE|scenario\.schema\.json)$/,
      /^dist\/lib\/.*\.(js|d\.ts)$/,
      /^dist\/lib\/bundled\/LICENSES\.txt$/,
      /^dist\/nodes\/(index\.html|icons\/.*\.svg|.*\.js)$/,
      /^examples\/.*\.(json|yaml|csv|ts)$/,
      /^examples\/proxy\/(Dockerfile|java\/(pom\.xml|App\.java)|go\/(go\.mod|go\.sum|main\.go))$/,
      /^docs\/[\w-]+\.md$/,
    ];
    expect(files.filter((file) => !expected.some((pattern) => pattern.test(file)))).to.eql([]);
    expect(files).to.include.members(['LICENSE', 'dist/nodes/index.html', 'examples/scenarios/paper/load.yaml']);
  });

  it('holds exactly the scripts that its entries reach, or that stand for types', () => {
    const entries = Object.values(manifest.exports).flatMap((target) =>
      typeof target === 'string' ? [] : target.default,
    );
    const starts = [...entries, ...Object.values(manifest.bin), ...Object.values(manifest['node-red'].nodes)];
    const reached = new Set(starts.map((file) => path.posix.normalize(file)));
    for (const file of reached) {
      for (const specifier of specifiersIn(file).filter((each) => each.startsWith('.'))) {
        const target = path.posix.join(path.posix.dirname(file), specifier).replace(/\.js$/, '');
        reached.add(existsSync(path.join(ROOT, `${target}.js`)) ? `${target}.js` : `${target}/index.js`);
      }
    }
    const hasCode = (file: string) => /\bexports\.\w|require\(/.test(readFileSync(path.join(ROOT, file), 'utf8'));
    expect(
      [...reached].filter((file) => !scripts.includes(file)),
      'missing',
    ).to.eql([]);
    expect(
      scripts.filter((file) => !reached.has(file) && hasCode(file)),
      'dead',
    ).to.eql([]);
  });

  it('depends on exactly what its scripts load', () => {
    const loaded = new Set(
      scripts
        .flatMap(specifiersIn)
        .filter((name) => !name.startsWith('.') && !isBuiltin(name))
        .map(packageOf),
    );
    // Its own name finds its manifest, and workers need tsx only when they run from source.
    const exempt = [manifest.name, 'tsx'];
    // The types of fabric-protos import these, and do not bring them.
    const typesOnly = ['@types/google-protobuf'];
    const declared = [manifest.dependencies, manifest.peerDependencies].flatMap(Object.keys);
    expect([...loaded, ...typesOnly]).to.have.members([...declared, ...exempt]);
  });

  it('gives the licence of each library that it bundles, and of those that they bundle', () => {
    const file = 'dist/lib/bundled/LICENSES.txt';
    expect(files).to.include(file);
    const text = readFileSync(path.join(ROOT, file), 'utf8');
    for (const name of ['@observablehq/plot', 'd3-array', 'internmap', 'linkedom', 're2js', 'world-atlas']) {
      const licence = readFileSync(path.join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8').trim();
      expect(text).to.contain(`== ${name} ${lock.packages[`node_modules/${name}`].version} ==\n\n${licence}`);
    }
  });

  it('locks no package that refuses the oldest Node.js that we support', () => {
    const refusing = Object.entries<{ engines?: { node?: string }; optional?: boolean }>(lock.packages).filter(
      ([, { engines, optional }]) => !optional && !satisfies('20.19.0', engines?.node ?? '*'),
    );
    expect(refusing.map(([name]) => name)).to.eql([]);
  });

  it('has a lock file that matches, and names no registry', () => {
    const { dependencies, peerDependencies, devDependencies } = manifest;
    expect(lock.packages['']).to.deep.include({ dependencies, peerDependencies, devDependencies });
    expect(Object.entries(lock.packages).filter(([, entry]) => 'resolved' in entry)).to.eql([]);
  });
});
