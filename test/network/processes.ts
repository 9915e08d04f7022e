import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { bareEnvironment, type Environment } from './programs';

// Its input closes however this process ends, even by SIGKILL. It then kills the processes it was last told of.
const REAPER =
  'while read -r line; do pids=$line; done; [ -z "$pids" ] || kill -KILL $pids; [ -z "$0" ] || rm -rf "$0"';

/** The long-running processes of one network, by name. None outlives this process, nor does their folder. */
export class Processes {
  readonly #dir: string;
  readonly #running = new Map<string, ChildProcess>();
  readonly #reaper: ChildProcess;

  constructor(dir: string, keepFolder: boolean) {
    this.#dir = dir;
    fs.mkdirSync(path.join(dir, 'logs'));
    this.#reaper = spawn('sh', ['-c', REAPER, keepFolder ? '' : dir], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
  }

  isRunning(name: string): boolean {
    return this.#running.has(name);
  }

  logOf(name: string): string {
    return path.join(this.#dir, 'logs', `${name}.log`);
  }

  start(name: string, file: string, args: readonly string[], environment: Environment): void {
    if (this.isRunning(name)) throw new Error(`${name} is already running`);
    const log = fs.openSync(this.logOf(name), 'a');
    const child = spawn(file, args, { env: bareEnvironment(environment), cwd: this.#dir, stdio: ['ignore', log, log] });
    fs.closeSync(log);
    this.#running.set(name, child);
    this.#tellReaper();
    child.once('exit', () => {
      this.#running.delete(name);
      this.#tellReaper();
    });
  }

  signal(name: string, signal: NodeJS.Signals): void {
    this.#running.get(name)?.kill(signal);
  }

  async kill(name: string): Promise<void> {
    const child = this.#running.get(name);
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.keys()].map((name) => this.kill(name)));
    if (this.#reaper.exitCode !== null) return;
    this.#reaper.stdin?.end();
    await once(this.#reaper, 'exit');
  }

  #tellReaper(): void {
    this.#reaper.stdin?.write(`${[...this.#running.values()].map((child) => child.pid).join(' ')}\n`);
  }
}
