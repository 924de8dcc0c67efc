import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createClient } from 'redis';
import { freePort } from './free-port';

/** A `redis-server` on loopback that keeps nothing on disk. */
export class RedisServer {
  #port = 0;
  #process: ChildProcess | undefined;

  get url(): string {
    return `redis://127.0.0.1:${this.#port}`;
  }

  /** After a stop, it starts on the same port again. */
  async start(): Promise<void> {
    const port = (this.#port ||= await freePort());
    const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
    this.#process = child;
    await new Promise<void>((resolve, reject) => {
      let log = '';
      child.stdout.on('data', (text) => (log += text).includes('Ready to accept') && resolve());
      child.on('exit', () => reject(new Error(`redis-server ended:\n${log}`)));
      child.on('error', (cause) => reject(new Error('Install redis-server first.', { cause })));
    });
  }

  /** Leaves its connections open and unanswered. */
  freeze(): void {
    this.#process!.kill('SIGSTOP');
  }

  async stop(): Promise<void> {
    if (this.#process?.kill('SIGKILL')) await once(this.#process, 'exit');
  }

  /** Every key and value. */
  async dump(): Promise<string> {
    const client = await createClient({ url: this.url }).connect();
    const keys = await client.keys('*');
    const values = await Promise.all(keys.map((key) => client.get(key)));
    client.destroy();
    return [...keys, ...values].join('\n');
  }
}
