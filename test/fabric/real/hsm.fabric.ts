import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { type HSMSigner, type HSMSignerFactory, type Signer, signers } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { firstValueFrom } from 'rxjs';
import { chaincodeEvents, queuedSigner } from '../../../lib/fabric';
import { network } from '../../network/hooks';
import { type OurSession, useSessions } from './support/sessions';
import { commit, distinct, newKey, times } from './support/transactions';

const LIBRARY = process.env.SOFTHSM2_LIB ?? '/usr/lib/softhsm/libsofthsm2.so';
const KEY = { label: 'lab', pin: '1234', identifier: Buffer.of(1) };
const DIGEST = new Uint8Array(32).fill(1);
/** SoftHSM signs so fast that two requests often miss each other. */
const RACES = 1000;

/** Makes the copy that `PKCS11JS` names the one that the stock signer gets. */
function loadsPkcs11(): boolean {
  const load = createRequire(__filename);
  try {
    const copy = load.resolve(process.env.PKCS11JS ? path.resolve(process.env.PKCS11JS) : 'pkcs11js');
    load(copy);
    load.cache[load.resolve('pkcs11js')] = load.cache[copy];
    return true;
  } catch {
    return false;
  }
}

/** Puts the first organisation's user's key in a new token. */
function newFactory(): HSMSignerFactory {
  const folder = fs.mkdtempSync(path.join(network.dir, 'softhsm-'));
  process.env.SOFTHSM2_CONF = path.join(folder, 'softhsm2.conf');
  fs.writeFileSync(process.env.SOFTHSM2_CONF, `directories.tokendir = ${folder}\n`);
  const util = (...args: string[]) =>
    execFileSync('softhsm2-util', [...args, '--module', LIBRARY, '--label', KEY.label, '--pin', KEY.pin]);
  util('--init-token', '--free', '--so-pin', KEY.pin);
  util('--import', network.organizations[0].user.key, '--token', KEY.label, '--id', KEY.identifier.toString('hex'));
  return signers.newHSMSignerFactory(LIBRARY);
}

describe('the stock HSM signer on SoftHSM', () => {
  if (!fs.existsSync(LIBRARY) || spawnSync('softhsm2-util', ['--version']).error || !loadsPkcs11()) {
    it.skip('needs SoftHSM and a compiled pkcs11js: see "Tests on real peers" in docs/architecture.md');
    return;
  }
  const { ours, stock } = useSessions();
  let factory: HSMSignerFactory;
  const opened: HSMSigner[] = [];
  before(() => (factory = newFactory()));
  after(() => {
    opened.forEach((each) => each.close());
    factory?.dispose();
  });

  /** Notes the failures, since the queue would hide them by trying again. */
  function newSigner(): { signer: Signer; failures: string[] } {
    const hsm = factory.newSigner(KEY);
    opened.push(hsm);
    const failures: string[] = [];
    const signer: Signer = (digest) =>
      hsm.signer(digest).catch((error: Error) => {
        failures.push(error.message);
        throw error;
      });
    return { signer, failures };
  }
  const put = (): string[] => ['put', newKey(), '1'];
  const handoversOf = ({ events }: OurSession) =>
    events.filter((event) => event.type === 'completed' && event.handedOver && event.handedOver.reason !== 'busy');

  it('fails when it is called while it signs, and works again afterwards', async () => {
    const { signer, failures } = newSigner();
    await times(RACES, () => Promise.allSettled([signer(DIGEST), signer(DIGEST)]));
    expect(distinct(failures)).to.eql(['CKR_OPERATION_ACTIVE']);
    await commit(stock({ signer }).contract(), put());
  });

  it('serves the client, its events and many calls at once through one queue', async () => {
    const hsm = newSigner();
    const session = ours({ signer: queuedSigner(hsm.signer) });
    const heard = firstValueFrom(chaincodeEvents(session.client, 'lab', 'majority', { startBlock: 0 }));
    await Promise.all(Array.from({ length: 8 }, () => times(3, () => commit(session.contract(), put()))));
    await Promise.all(Array.from({ length: 8 }, () => times(50, () => session.contract().evaluateTransaction('noop'))));
    await commit(session.contract(), ['event', 'signed', '1']);
    await heard;
    expect([hsm.failures, handoversOf(session)]).to.eql([[], []]);
  });

  it('serves several clients from one PKCS#11 session', async () => {
    const { signer, failures } = newSigner();
    const sessions = Array.from({ length: 4 }, () => ours({ signer }));
    await Promise.all(sessions.map(({ client }) => commit(stock({ client }).contract(), put())));
    expect([failures, sessions.flatMap(handoversOf)]).to.eql([[], []]);
  });

  it('does not crash the process when several PKCS#11 sessions share a queue', async () => {
    const hsms = Array.from({ length: 4 }, newSigner);
    const queued = hsms.map(({ signer }) => queuedSigner(signer, { sharesWith: hsms[0].signer }));
    await Promise.all(queued.map((signer) => times(RACES, () => signer(DIGEST))));
    expect(hsms.flatMap(({ failures }) => failures)).to.eql([]);
  });

  it('is tried again by the queue when it is also called past it', async () => {
    const { signer, failures } = newSigner();
    const queued = queuedSigner(signer);
    await times(RACES, () => Promise.all([signer(DIGEST), queued(DIGEST)]));
    expect(distinct(failures)).to.eql(['CKR_OPERATION_ACTIVE']);
  });
});
