import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

/** A program that answers each line of its input with some lines of its own. */
export function converseWith([file, ...args]: readonly string[], env: NodeJS.ProcessEnv) {
  const child = spawn(file, args, { env: { ...process.env, ...env } });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const exited = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  return {
    async say(line: string, count = 1): Promise<string[]> {
      child.stdin.write(`${line}\n`);
      const answer: string[] = [];
      while (answer.length < count) {
        const { value, done } = await lines.next();
        if (done) throw new Error(`${file} ended with ${await exited} after ${JSON.stringify(answer)}: ${stderr}`);
        answer.push(value);
      }
      return answer;
    },
    /** Ends its input, and gives its exit code. */
    end: (): Promise<number> => (child.stdin.end(), exited.then(([code]) => code)),
    close: () => void child.kill('SIGKILL'),
  };
}
