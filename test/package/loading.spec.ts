import { isBuiltin } from 'node:module';
import { expect } from 'chai';
import { runNode } from '../support/runNode';
import { packageOf } from './entries';

/** The packages and Node.js modules that a fresh process asks for, when it loads this. */
async function loadedBy(entry: string): Promise<string[]> {
  const script = `
    const Module = require('node:module');
    const asked = new Set();
    const { require: original } = Module.prototype;
    Module.prototype.require = function (name) { asked.add(name); return original.call(this, name); };
    require(${JSON.stringify(entry)});
    console.log(JSON.stringify([...asked]));`;
  const { stdout, stderr } = await runNode(['--eval', script]);
  expect(stderr).to.equal('');
  const names = (JSON.parse(stdout) as string[]).filter((name) => name !== entry && !name.startsWith('.'));
  return [...new Set(names.map(packageOf))];
}

describe('loading', () => {
  it('the main entry brings only rxjs', async () => {
    expect(await loadedBy('rx-endorse')).to.eql(['rxjs']);
  });

  it('the simulator brings no gRPC and no plotting', async () => {
    const loaded = await loadedBy('rx-endorse/sim');
    expect(loaded).to.include('rxjs');
    expect(loaded.filter((name) => /grpc|hyperledger|plot|linkedom/.test(name))).to.eql([]);
  });

  it('the Fabric client brings no simulator and no native code', async () => {
    const loaded = await loadedBy('rx-endorse/fabric');
    expect(loaded).to.include('@grpc/grpc-js');
    expect(loaded.filter((name) => /zod|piscina|statistics|pkcs11/.test(name))).to.eql([]);
  });

  it('the command brings only its parser', async () => {
    const loaded = await loadedBy('./dist/lib/cli/program.js');
    expect(loaded.filter((name) => !isBuiltin(name))).to.eql(['commander']);
  });
});
