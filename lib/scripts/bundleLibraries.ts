// Replaces the output of each file of lib/bundled with a bundle of all that it imports, and writes the licences beside
// them. That spares every install some sixty packages. They are development dependencies: no other file may import them.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

const root = dirname(require.resolve('rx-endorse/package.json'));
const sources = readdirSync(join(root, 'lib/bundled')).map((file) => join(root, 'lib/bundled', file));
const target = join(root, 'dist/lib/bundled');
const licences = join(target, 'LICENSES.txt');

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8');
const manifestIn = (folder: string): Manifest => JSON.parse(read(folder, 'package.json')) as Manifest;

/** The innermost package that a bundled file lies in. */
function packageFolderOf(file: string): string[] {
  return /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.slice(0, 1) ?? [];
}

/** Some packages are published with their dependencies already bundled in, where esbuild cannot see them. */
function withDependencies(folders: readonly string[]): string[] {
  const all = new Set(folders);
  for (const folder of all) {
    for (const name of Object.keys(manifestIn(folder).dependencies ?? {})) {
      const places = createRequire(join(folder, 'package.json')).resolve.paths(name) ?? [];
      const found = places.map((place) => join(place, name)).find(existsSync);
      if (found === undefined) throw new Error(`${folder} depends on ${name}, which is not installed`);
      all.add(found);
    }
  }
  return [...all];
}

function licenceOf(folder: string): string {
  const { name, version } = manifestIn(folder);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${folder} has no licence file, so it cannot be bundled`);
  return [`== ${name} ${version} ==`, ...files.map((file) => read(folder, file).trim())].join('\n\n');
}

function build(banner: string): void {
  const { metafile, outputFiles } = buildSync({
    absWorkingDir: root,
    entryPoints: sources,
    // Plots are SVG, so linkedom need not look for the optional native canvas.
    alias: { canvas: './node_modules/linkedom/commonjs/canvas-shim.cjs' },
    banner: { js: banner },
    bundle: true,
    // A UMD wrapper must export to the bundle, even in a process that has an AMD loader.
    define: { define: 'undefined' },
    metafile: true,
    minify: true,
    outdir: target,
    platform: 'node',
    target: 'node20',
    write: false,
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = inputs.flatMap(packageFolderOf).map((folder) => join(root, folder));
  const texts = withDependencies(folders).map(licenceOf).sort();
  writeFileSync(
    licences,
    `The scripts in this folder are built from some or all of each of these packages.\n\n${texts.join('\n\n')}\n`,
  );
  outputFiles.forEach(({ path, contents }) => writeFileSync(path, contents));
}

// Most commands begin with a build, so an unchanged bundle is kept. npm rewrites its hidden lock file with each install.
const ingredients = [...sources, __filename, join(root, 'node_modules/.package-lock.json')];
const digest = createHash('sha256');
ingredients.filter(existsSync).forEach((file) => digest.update(readFileSync(file)));
const banner = `/*! Licences: LICENSES.txt. Build ${digest.digest('hex').slice(0, 16)}. */`;
const isCurrent = (source: string): boolean => read(target, `${basename(source, '.ts')}.js`).startsWith(banner);
if (![...ingredients, licences].every(existsSync) || !sources.every(isCurrent)) build(banner);
