import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import WebSocket from 'ws';
import type { LiveNetwork } from '../../../nodes/contract/routes';
import { type Flow, nodeNamed, root } from './flowFiles';
import { until } from './until';

/** The program behind `npm run flows`. */
export const launcher = path.join(root, 'dist/nodes/scripts/flows.js');

export function scratchFolder(): string {
  return fs.mkdtempSync(path.join(os.tmpdir(), 'rx-endorse-node-red-'));
}

export interface StartOptions {
  /** Is the caller's to delete. Defaults to a new one, which `stop` deletes. */
  readonly userDir?: string;
  /** Deployed from the start, in place of the race. */
  readonly flow?: Flow;
  /** Node.js and its arguments, for a Node-RED other than `npm run flows`. */
  readonly command?: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** A real Node-RED in a process of its own, seen as an editor sees it. */
export class NodeRed {
  url = '';
  log = '';
  /** What the Debug nodes have shown since the last deploy. */
  debug: { name: string; topic?: string; value: any }[] = [];
  readonly userDir: string;
  readonly #ownsUserDir: boolean;
  readonly #child: ChildProcess;
  #socket?: WebSocket;

  static async start(options: StartOptions = {}): Promise<NodeRed> {
    const red = new NodeRed(options);
    try {
      await red.#connect();
      return red;
    } catch (error) {
      await red.stop();
      throw new Error(`${(error as Error).message}\n${red.log}`, { cause: error });
    }
  }

  private constructor({ userDir, flow, command, env }: StartOptions) {
    this.userDir = userDir ?? scratchFolder();
    this.#ownsUserDir = userDir === undefined;
    if (flow) fs.writeFileSync(path.join(this.userDir, 'flows.json'), JSON.stringify(flow));
    const [program, ...args] = command ?? [process.execPath, launcher, '--user-dir', this.userDir];
    this.#child = spawn(program!, [...args, '--port', '0'], {
      cwd: this.userDir,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const stream of [this.#child.stdout!, this.#child.stderr!]) stream.on('data', (text) => (this.log += text));
  }

  async #connect(): Promise<void> {
    this.url = await until('Node-RED to start', () => {
      if (this.#child.exitCode !== null) throw new Error('Node-RED exited');
      return this.log.includes('Started flows') && /now running at (\S+)/.exec(this.log)?.[1];
    });
    this.#socket = new WebSocket(`${this.url.replace('http', 'ws')}comms`);
    this.#socket.on('message', (text) => {
      for (const { topic, data } of JSON.parse(String(text))) {
        if (topic !== 'debug') continue;
        this.debug.push({
          name: data.name,
          topic: data.topic,
          value: /^(Object|array)/.test(data.format) ? JSON.parse(data.msg) : data.msg,
        });
      }
    });
    await once(this.#socket, 'open');
  }

  async get(route: string): Promise<any> {
    const response = await fetch(this.url + route, { headers: { Accept: 'application/json' } });
    if (!response.ok) throw new Error(`GET ${route} gave status ${response.status}`);
    return response.json();
  }

  post(route: string, body: unknown = {}): Promise<Response> {
    const headers = { 'Content-Type': 'application/json' };
    return fetch(this.url + route, { method: 'POST', headers, body: JSON.stringify(body) });
  }

  async deploy(flow: Flow): Promise<void> {
    const from = this.log.length;
    const response = await this.post('flows', flow);
    if (!response.ok) throw new Error(`The deploy failed: ${await response.text()}`);
    await until('the flows to start', () => this.log.includes('Started flows', from));
    this.debug = [];
  }

  /** Presses the button of an Inject node. */
  async press(flow: Flow, name: string): Promise<void> {
    const response = await this.post(`inject/${nodeNamed(flow, name).id}`);
    if (!response.ok) throw new Error(`Pressing "${name}" gave status ${response.status}`);
  }

  /** Waits for the Debug node of this name to show such a value. */
  async shown(name: string, matches: (value: any) => unknown = () => true): Promise<any> {
    const found = await until(`a message at "${name}"`, () =>
      this.debug.find((entry) => entry.name === name && matches(entry.value)),
    );
    return found.value;
  }

  async networks(): Promise<LiveNetwork[]> {
    return (await this.get('rx-endorse/networks')).networks;
  }

  /** The errors in the log. */
  get errors(): string[] {
    return this.log.split('\n').filter((line) => line.includes('[error]'));
  }

  async stop(signal: NodeJS.Signals = 'SIGINT'): Promise<void> {
    this.#socket?.terminate();
    if (this.#child.exitCode === null && this.#child.signalCode === null) {
      this.#child.kill(signal);
      await once(this.#child, 'exit');
    }
    if (this.#ownsUserDir) fs.rmSync(this.userDir, { recursive: true, force: true });
  }
}
