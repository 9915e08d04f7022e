import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { ROOT } from './runNode';

const BUILT = { cwd: ROOT, command: [process.execPath, 'dist/lib/cli/main.js', 'proxy'] };

/** `rx-endorse proxy`, once it listens. */
export async function startProxy(args: readonly string[], env: NodeJS.ProcessEnv = {}, { cwd, command } = BUILT) {
  const child = spawn(command[0], [...command.slice(1), ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal);
  const failed = exited.then((code) => Promise.reject(new Error(`The proxy ended with ${code}: ${output.stderr}`)));
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), failed]);
  const listening: { address: string; metrics?: string; tls: string; tlsClientCertificateHash?: string } =
    JSON.parse(line);
  return {
    ...listening,
    child,
    output,
    exited,
    /** Each line so far. */
    log: (): Record<string, unknown>[] =>
      output.stdout
        .split('\n')
        .slice(0, -1)
        .map((each) => JSON.parse(each)),
    close: () => void child.kill('SIGKILL'),
  };
}

export type ProxyProcess = Awaited<ReturnType<typeof startProxy>>;
