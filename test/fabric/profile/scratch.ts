import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { stringify } from 'yaml';
import { readProfile } from '../../../lib/fabric/profile/readProfile';

export const samples = path.join(__dirname, '../../fixtures/profiles');
export const rootPem = fs.readFileSync(path.join(samples, 'tlsca.pem'), 'utf8');

/** Gives a suite a folder, holding `tlsca.pem`, in which to write profiles and read them back. */
export function useScratch() {
  let dir: string;
  const write = (name: string, content: string | Buffer | object) => {
    const file = path.join(dir, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content));
    return file;
  };
  before(() => {
    dir = fs.mkdtempSync(path.join(os.tmpdir(), 'profiles-'));
    write('tlsca.pem', rootPem);
  });
  after(() => fs.rmSync(dir, { recursive: true }));

  const read = (content: string | Buffer | object, env = {}) => readProfile(write('profile.yaml', content), { env });
  return {
    write,
    read,
    readPeer: async (peer: object, env = {}) => (await read({ peers: { p: peer } }, env)).peers[0],
    refusal: (content: string | object) =>
      read(content).then(
        () => 'accepted',
        (error: Error) => error.message.replaceAll(`${dir}${path.sep}`, ''),
      ),
  };
}
