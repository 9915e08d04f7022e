import { expect } from 'chai';
import type { ChannelReport } from '../../../lib/fabric';
import { network } from '../../network/hooks';
import { levelled } from '../../network/ledger';
import { runCommand } from '../../support/runNode';
import { useSessions } from './support/sessions';
import { commit, newKey } from './support/transactions';

describe('rx-endorse peers', () => {
  const { stock } = useSessions();
  const user = () => network.organizations[0].user;
  const peers = (...flags: string[]) =>
    runCommand('peers', '--profile', network.profile(), '--user', user().msp, ...flags);

  it('lists every peer from a profile, with its height and round trip', async () => {
    const height = await levelled(network.peers);
    const { code, stdout, stderr } = await peers('-C', 'lab', '-n', 'majority');
    expect({ code, stderr }).to.deep.equal({ code: 0, stderr: '' });
    for (const { mspId, address } of network.peers) {
      expect(stdout).to.match(new RegExp(`^${mspId} .* ${address} +${height} +[\\d.]+ ms +up$`, 'm'));
    }
    expect(stdout).to.match(/Policy of majority: .+\nIt can be met\.\n$/);
  });

  it('starts from one seed peer, and prints JSON', async () => {
    const { address, tlsCa, hostname } = network.peer('peer1.org1');
    const { code, stdout } = await runCommand(
      ...['peers', '-C', 'lab', '--json', '--peer', address, '--tls-ca', tlsCa, '--server-name', hostname],
      ...['--msp-id', 'Org1MSP', '--cert', user().cert, '--key', user().key],
    );
    const report = JSON.parse(stdout) as ChannelReport;
    expect(code).to.equal(0);
    expect(report.peers.map((peer) => peer.address)).to.deep.equal(network.peers.map((peer) => peer.address));
    for (const { chaincodes } of report.peers) expect(chaincodes).to.include.members(['majority', 'all']);
  });

  it('says which peers do not answer, and which policies that defeats', async () => {
    ['peer0.org3', 'peer1.org3'].forEach((name) => network.freeze(name));
    const [majority, all] = await Promise.all(['majority', 'all'].map((name) => peers('-C', 'lab', '-n', name)));
    expect(majority).to.include({ code: 2, stderr: 'error: 2 of 6 peers cannot be reached\n' });
    expect(majority.stdout.match(/^Org3MSP .* unreachable: .+$/gm)).to.have.length(2);
    expect(all).to.include({ code: 1, stderr: 'error: the policy of all cannot be met\n' });
    expect(all.stdout).to.contain('It cannot be met, with no peer of Org3MSP.');
  });

  it('flags a peer that lags', async () => {
    network.lag('peer1.org3');
    await commit(stock().contract(), ['put', newKey(), '1']);
    const { code, stdout, stderr } = await peers('-C', 'lab');
    expect([code, stderr]).to.eql([2, 'error: 1 of 6 peers is lagging\n']);
    expect(stdout).to.match(new RegExp(`${network.peer('peer1.org3').address} .* lagging, 1 block behind$`, 'm'));
  });

  it('still checks a channel that keeps its heights and definitions to itself', async () => {
    const { code, stdout } = await peers('-C', 'annex', '-n', 'majority');
    expect(code).to.equal(0);
    expect(stdout).to.match(/Policy of majority: .*Org2MSP.*\nIt can be met/);
  });

  for (const [name, flags, cause] of [
    ['an unknown channel', ['-C', 'nowhere'], /nowhere/],
    ['an unknown chaincode', ['-C', 'lab', '-n', 'nothing'], /policy of nothing is unknown/],
    ['the wrong organisation', ['-C', 'lab', '--msp-id', 'Org2MSP'], /access denied/],
  ] as const) {
    it(`fails in one line for ${name}`, async () => {
      const { code, stderr } = await peers(...flags);
      expect(code).to.equal(1);
      expect(stderr)
        .to.match(/^error: .+\n$/)
        .and.match(cause);
    });
  }
});
