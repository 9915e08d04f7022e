// Prints, for each entry named, the exports that `import` by name does not give just as `require` does.
import { createRequire } from 'node:module';
import { argv, stdout } from 'node:process';

const require = createRequire(import.meta.url);
const differing = {};
for (const entry of argv.slice(2)) {
  const [imported, required] = [await import(entry), require(entry)];
  differing[entry] = Object.keys(required).filter((name) => imported[name] !== required[name]);
}
stdout.write(JSON.stringify(differing));
