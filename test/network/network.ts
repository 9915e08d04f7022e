import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { writeBehaviour, type Behaviour } from './chaincode/behaviour';
import { readJournal, type Execution } from './chaincode/journal';
import { usualChannels, type ChannelDefinition } from './channels';
import { commandsOf, type Command } from './commands';
import { deploy, discoverable } from './deploy';
import { eventually } from './eventually';
import { generate, profileOf, type Oddities } from './generate';
import { describeLayout, relayPortOf, type FabricNode, type Layout, type Organization, type Size } from './layout';
import { levelled, queryPeer } from './ledger';
import { Processes } from './processes';
import { requirePrograms, type Environment } from './programs';
import { Relay } from './relay';

export const BASE_PORT = Number(process.env.BASE_PORT ?? 17000);

export interface NetworkOptions extends Partial<Size>, Oddities {
  readonly channels?: (mspIds: string[]) => ChannelDefinition[];
}

/**
 * A real Fabric network of plain processes on 127.0.0.1: orderers, peers with TLS and gossip, and a chaincode
 * process for each peer. Processes go by the names `orderer`, `orderer2`, `peer0.org1` and `cc.peer0.org1`.
 */
export class Network implements Layout {
  readonly dir = fs.mkdtempSync(path.join(os.tmpdir(), 'rx-endorse-fabric-'));
  readonly orderer: FabricNode;
  readonly orderers: readonly FabricNode[];
  readonly isBft: boolean;
  readonly organizations: readonly Organization[];
  readonly peers: readonly FabricNode[];
  readonly #channels: readonly ChannelDefinition[];
  readonly #processes = new Processes(this.dir, Boolean(process.env.FABRIC_KEEP));
  /** From each peer to each orderer. */
  readonly #relays: ReadonlyMap<FabricNode, readonly Relay[]>;
  readonly #frontRelays: ReadonlyMap<FabricNode, Relay>;
  readonly #reconfigured = new Set<string>();
  #commands: ReadonlyMap<string, Command> = new Map();
  /** Whether a process has been killed or frozen since the last `heal`, even if it has been set going again. */
  #disturbed = false;

  /** Resolves once every peer's discovery service lists all the peers. */
  static async start(options: NetworkOptions = {}): Promise<Network> {
    requirePrograms();
    const network = new Network(options);
    try {
      await network.#launch(options);
      return network;
    } catch (cause) {
      await network.close();
      throw new Error(`${(cause as Error).message}\nSet FABRIC_KEEP=1 to keep the logs in ${network.dir}.`, { cause });
    }
  }

  private constructor({ channels = usualChannels, ...size }: NetworkOptions) {
    const usual = { organizations: 3, peersPerOrganization: 2, basePort: BASE_PORT };
    const { orderer, orderers, isBft, organizations, peers } = describeLayout(this.dir, { ...usual, ...size });
    this.orderer = orderer;
    this.orderers = orderers;
    this.isBft = isBft;
    this.organizations = organizations;
    this.peers = peers;
    this.#channels = channels(organizations.map(({ mspId }) => mspId));
    this.#relays = new Map(peers.map((peer) => [peer, orderers.map(({ port }) => new Relay(port))]));
    this.#frontRelays = new Map(size.relayed ? peers.map((peer) => [peer, new Relay(peer.listenPort)]) : []);
  }

  peer(name: string): FabricNode {
    const peer = this.peers.find((each) => each.name === name);
    if (!peer) throw new Error(`There is no peer called ${name}`);
    return peer;
  }

  organization(mspId: string): Organization {
    const organization = this.organizations.find((each) => each.mspId === mspId);
    if (!organization) throw new Error(`There is no organisation called ${mspId}`);
    return organization;
  }

  channel(name: string): ChannelDefinition {
    const channel = this.#channels.find((each) => each.name === name);
    if (!channel) throw new Error(`There is no channel called ${name}`);
    return channel;
  }

  /** The path of a connection profile that lists one organisation's peers. */
  profile(mspId = 'Org1MSP'): string {
    return profileOf(this, mspId);
  }

  /** The chaincode executions begun so far, on any peer. */
  executions(transactionId?: string): Execution[] {
    return this.peers.flatMap(readJournal).filter((each) => !transactionId || each.transactionId === transactionId);
  }

  log(name: string): string {
    return fs.readFileSync(this.#processes.logOf(name), 'utf8');
  }

  /** The orderer that last won a Raft election on this channel. Under BFT the first leads until it fails. */
  leader(channel = 'lab'): FabricNode {
    const won = new RegExp(`became leader at term (\\d+).*channel=${channel}\\b`, 'g');
    const termOf = ({ name }: FabricNode): number => Number([...this.log(name).matchAll(won)].at(-1)?.[1] ?? 0);
    return this.orderers.reduce((best, each) => (termOf(each) > termOf(best) ? each : best));
  }

  follower(channel = 'lab'): FabricNode {
    const leader = this.leader(channel);
    return this.orderers.find((each) => each !== leader)!;
  }

  /** Replaces the behaviour of the chaincode on the named peers, or on all when none is named. */
  behave(behaviour: Behaviour, ...names: string[]): void {
    const peers = names.length > 0 ? names.map((name) => this.peer(name)) : this.peers;
    for (const { home } of peers) writeBehaviour(home, behaviour);
  }

  /**
   * Delivers blocks to a peer late, or not at all, and likewise the orderer's answers to what its gateway submits,
   * unless those are spared. The relay runs in this process: never block it with `spawnSync`.
   */
  lag(name: string, ms = Infinity, options?: { sparesSubmits: boolean }): void {
    this.#relays.get(this.peer(name))?.forEach((relay) => relay.delay(ms, options));
  }

  /** Adds to the round trip of everyone who dials a peer, other peers included. `heal` leaves it as it is. */
  distance(name: string, roundTripMs: number): void {
    const relay = this.#frontRelays.get(this.peer(name));
    if (!relay) throw new Error('Only a network started with `relayed` has distances');
    relay.delay(roundTripMs);
  }

  freeze(name: string): void {
    this.#disturbed = true;
    this.#processes.signal(name, 'SIGSTOP');
  }

  thaw(name: string): void {
    this.#processes.signal(name, 'SIGCONT');
  }

  kill(name: string): Promise<void> {
    this.#disturbed = true;
    return this.#processes.kill(name);
  }

  /** Starts a process afresh, with settings such as `CORE_PEER_TLS_CLIENTAUTHREQUIRED`. It takes a moment to listen. */
  async restart(name: string, settings?: Environment): Promise<void> {
    await this.kill(name);
    if (settings) this.#reconfigured.add(name);
    else this.#reconfigured.delete(name);
    this.#start(name, settings);
  }

  /** Undoes every fault, and waits until the peers are level and know one another. */
  async heal(): Promise<void> {
    this.behave({});
    this.peers.forEach(({ name }) => this.lag(name, 0));
    for (const name of this.#commands.keys()) this.thaw(name);
    await this.#revive();
    await levelled(this.peers);
    // A caller can hear of a chaincode's crash before this process does.
    await this.#revive();
    if (!this.#disturbed) return;
    // A peer answers proposals some seconds before gossip has told it of the others, channel by channel.
    await this.#ready();
    this.#disturbed = false;
  }

  discoverable(): Promise<void> {
    return discoverable(this, this.#channels);
  }

  /** Ends every process and removes the folder. */
  async close(): Promise<void> {
    [...this.#relays.values(), ...this.#frontRelays.values()].flat().forEach((relay) => relay.close());
    await this.#processes.close();
  }

  async #launch(oddities: Oddities): Promise<void> {
    for (const [peer, relays] of this.#relays) {
      for (const [index, relay] of relays.entries()) await relay.listen(relayPortOf(peer, index));
    }
    for (const [peer, relay] of this.#frontRelays) await relay.listen(peer.port);
    const packages = await generate(this, this.#channels, oddities);
    this.#commands = commandsOf(this, packages, oddities.peerSettings);
    this.behave({});
    for (const name of this.#commands.keys()) this.#start(name);
    await deploy(this, this.#channels, packages);
    await this.#ready();
  }

  async #revive(): Promise<void> {
    const names = [...this.#commands.keys()];
    const broken = names.filter((name) => this.#reconfigured.has(name) || !this.#processes.isRunning(name));
    this.#disturbed ||= broken.length > 0;
    await Promise.all(broken.map((name) => this.restart(name)));
  }

  /** A peer launches a chaincode on first use, and that call would pass for a slow peer. */
  async #ready(): Promise<void> {
    await this.discoverable();
    const [{ name: channel, chaincodes }] = this.#channels as [ChannelDefinition];
    const launch = async (peer: FabricNode): Promise<void> => {
      const present = chaincodes.filter(({ absentFrom }) => !absentFrom?.includes(peer.mspId));
      for (const { name } of new Map(present.map((each) => [each.slot, each])).values()) {
        await eventually(`${name} on ${peer.name}`, () => queryPeer(peer, name, ['noop'], channel));
      }
    };
    await Promise.all(this.peers.map(launch));
  }

  #start(name: string, settings?: Environment): void {
    const command = this.#commands.get(name);
    if (!command) throw new Error(`There is no process called ${name}`);
    this.#processes.start(name, command.file, command.args, { ...command.environment, ...settings });
  }
}
