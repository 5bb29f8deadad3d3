import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { accepted, kernelOver, PROTOCOL } from '../transfer';

/** A real Python behind a `KernelHost`. `traffic` lists each request, with the size of its reply. */
export function startKernel() {
  const child = spawn('.venv/bin/python', ['src/operators/python/testing/kernel.py'], {
    env: { ...process.env, PYTHONPATH: ['.', process.env.PYTHONPATH ?? []].flat().join(delimiter) },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const [waiting, traffic] = [[], []];
  let [received, count] = [Buffer.alloc(0), 0];
  child.stdout.on('data', (chunk) => {
    received = Buffer.concat([received, chunk]);
    for (let end; (end = received.indexOf('\n')) >= 0;) {
      const content = JSON.parse(received.subarray(0, end).toString());
      const last = end + 1 + content.bytes;
      if (received.length < last) return;
      waiting.shift()({ content, bytes: new Uint8Array(received.subarray(end + 1, last)) });
      received = received.subarray(last);
    }
  });
  child.on('exit', () => {
    for (const resolve of waiting.splice(0))
      resolve({ content: { error: 'Python ended.' }, bytes: new Uint8Array() });
  });
  const channel = {
    isOpen: true,
    nextId: () => ++count,
    async request(type, fields = {}, bytes = new Uint8Array()) {
      child.stdin.write(
        `${JSON.stringify({ ...fields, type, protocol: PROTOCOL, bytes: bytes.length })}\n`,
      );
      child.stdin.write(bytes);
      const answer = await new Promise((resolve) => waiting.push(resolve));
      if (type !== 'execute' && type !== 'release')
        traffic.push({ type, ...fields, size: answer.bytes.length, sent: bytes.length });
      return accepted(answer);
    },
  };
  return {
    host: kernelOver(channel, null),
    traffic,
    /** Gives what the code leaves in `result`. */
    run: async (code) => (await channel.request('execute', { code })).content.value,
    async stop() {
      channel.isOpen = false;
      child.stdin.end();
      await once(child, 'exit');
    },
  };
}
