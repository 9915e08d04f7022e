import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import RED from 'node-red';
import { map } from 'rxjs';

const LIBRARY = path.resolve(__dirname, '../../../dist/lib/index.js');

export const TOKENS = { admin: 'token-of-the-admin', reader: 'token-of-a-reader' };

export interface LogEntry {
  level: number;
  id?: string;
  type?: string;
  msg: any;
}

/** Node-RED itself, in this process. It can be set up only once, so all tests share it. */
export class Runtime {
  readonly RED: any = RED;
  readonly userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'rx-endorse-nodes-'));
  /** All that was logged since the last `Flow` began, down to the trace level. */
  readonly log: LogEntry[] = [];
  readonly #server = http.createServer((request, response) => {
    const app = request.url?.startsWith('/admin/') ? this.RED.httpAdmin : this.RED.httpNode;
    request.url = request.url?.replace(/^\/admin/, '');
    app(request, response);
  });

  /** @param entry - The module that registers the nodes. */
  static async start(entry: string, logLevel = 'trace'): Promise<Runtime> {
    const runtime = new Runtime();
    await runtime.#start(entry, logLevel);
    return runtime;
  }

  url(route: string): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}${route}`;
  }

  /** Calls an admin route. */
  async admin(route: string, { body, token = TOKENS.admin }: { body?: unknown; token?: string } = {}) {
    const response = await fetch(this.url(`/admin/${route}`), {
      method: body === undefined ? 'GET' : 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, text, json: /^[[{]/.test(text) ? JSON.parse(text) : undefined };
  }

  async deploy(flows: object[], deploymentType = 'full'): Promise<void> {
    const started = once(this.RED.events, 'flows:started');
    await this.RED.runtime.flows.setFlows({ flows: { flows: structuredClone(flows) }, deploymentType });
    await started;
  }

  async stop(): Promise<void> {
    await this.RED.stop();
    this.#server.closeAllConnections();
    this.#server.close();
  }

  async #start(entry: string, level: string): Promise<void> {
    process.once('exit', () => fs.rmSync(this.userDir, { recursive: true, force: true }));
    const nodesDir = path.join(this.userDir, 'nodes');
    fs.mkdirSync(nodesDir);
    for (const [name, file] of Object.entries({ 'under-test': entry, sink: require.resolve('./sink') })) {
      fs.writeFileSync(path.join(nodesDir, `${name}.js`), `module.exports = require(${JSON.stringify(file)});`);
      fs.writeFileSync(path.join(nodesDir, `${name}.html`), '');
    }
    fs.writeFileSync(
      path.join(this.userDir, 'everyone.js'),
      `module.exports = require(${JSON.stringify(LIBRARY)}).all;`,
    );
    const users = new Map([
      [TOKENS.admin, { username: 'admin', permissions: '*' }],
      [TOKENS.reader, { username: 'reader', permissions: 'read' }],
    ]);
    this.RED.init(this.#server, {
      userDir: this.userDir,
      flowFile: 'flows.json',
      fileWorkingDirectory: this.userDir,
      credentialSecret: 'for tests only',
      rxEndorse: {
        strategies: {
          'Last Peer': () => map((each: any) => ({ ...each, chosen: [each.candidates.at(-1).peer] })),
          everyone: { file: 'everyone.js' },
        },
      },
      disableEditor: true,
      // Spares each deploy a write to disk.
      readOnly: true,
      telemetry: { enabled: false },
      externalModules: { autoInstall: false, palette: { allowInstall: false } },
      adminAuth: { type: 'credentials', users: [], tokens: async (token: string) => users.get(token) ?? null },
      logging: { memory: { level, handler: () => (entry: LogEntry) => this.log.push(entry) } },
    });
    // Closing an idle connection would race with the request that reuses it.
    this.#server.keepAliveTimeout = 0;
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    const started = once(this.RED.events, 'flows:started');
    await this.RED.start();
    await started;
  }
}
