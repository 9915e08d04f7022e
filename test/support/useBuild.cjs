// Has the tests load lib and nodes from dist, where `npm test` has just built them. That is the code which is shipped,
// and it runs faster than what tsx makes of the source. A single file run with `npx mocha` still gets the source.
const Module = require('node:module');
const path = require('node:path');

const root = path.join(__dirname, '../..');
const resolve = Module._resolveFilename;
Module._resolveFilename = function (...args) {
  const file = resolve.apply(this, args);
  const [, source] = /^((?:lib|nodes)\W.*)\.ts$/.exec(path.relative(root, file)) ?? [];
  return source && path.isAbsolute(file) ? path.join(root, 'dist', `${source}.js`) : file;
};
