import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';

/** A process that runs the server of a built app. */
export class Renderer {
  port = 0;
  /** What it has written to stderr. */
  errors = '';
  readonly #process: ChildProcess;
  readonly #exit: Promise<unknown[]>;

  constructor(node: string, script: string, redisUrl = '') {
    this.#process = fork(script, {
      execPath: node,
      execArgv: [],
      env: {
        ...process.env,
        NG_ALLOWED_HOSTS: '127.0.0.1',
        REDIS_URL: redisUrl,
        FORCE_COLOR: undefined,
      },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#process.stderr!.on('data', (text) => (this.errors += text));
    this.#exit = once(this.#process, 'exit');
  }

  async listening(): Promise<void> {
    const [address] = await Promise.race([once(this.#process, 'message'), this.#exit]);
    this.port = (address as AddressInfo | null)?.port ?? 0;
    if (!this.port) throw new Error(`The server did not start.\n${this.errors}`);
  }

  /** Has it stop listening, and gives its exit code once nothing else keeps it alive. */
  async close(): Promise<unknown> {
    this.#process.disconnect();
    return (await this.#exit)[0];
  }

  kill(): void {
    this.#process.kill();
  }
}
