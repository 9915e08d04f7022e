// Assembles the .html file that Node-RED pairs with the nodes' entry, and the icons that it looks for beside it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildSync } from 'esbuild';
import { projectRoot } from './projectRoot';

const source = join(projectRoot, 'nodes/editor');
const target = join(projectRoot, 'dist/nodes');

function bundle(entry: string): string {
  const { outputFiles } = buildSync({
    entryPoints: [join(source, entry)],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  });
  return outputFiles.map(({ text }) => text).join('');
}

/** The file's text, with each `<!-- include name -->` filled in from the folder of fragments. */
function withFragments(file: string): string {
  return readFileSync(file, 'utf8').replace(/<!-- include (\S+) -->/g, (_, name: string) =>
    withFragments(join(source, 'fragments', `${name}.html`)).trimEnd(),
  );
}

/** Each .html file of the folder, marked as belonging to the node type that it is named after. */
function templates(folder: string, attribute: string): string[] {
  return readdirSync(join(source, folder))
    .filter((file) => file.endsWith('.html'))
    .map((file) => {
      const html = withFragments(join(source, folder, file));
      return `<script type="text/html" ${attribute}="rx-endorse-${basename(file, '.html')}">\n${html}</script>`;
    });
}

const parts = [
  `<style>${bundle('styles/index.css')}</style>`,
  ...templates('dialogs', 'data-template-name'),
  ...templates('help', 'data-help-name'),
  `<script type="text/javascript">${bundle('index.ts')}</script>`,
];
writeFileSync(join(target, 'index.html'), `${parts.join('\n')}\n`);
cpSync(join(source, 'icons'), join(target, 'icons'), { recursive: true });
