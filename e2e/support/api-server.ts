import { type APIRequestContext, expect } from '@playwright/test';

export interface LoggedRequest {
  method: string;
  url: string;
  user: string | null;
  idempotencyKey: string | null;
  status: number | 'pending' | 'dropped';
}

export interface AppliedWrite extends Omit<LoggedRequest, 'status'> {
  body: string;
}

export interface ScriptedStep {
  method?: string;
  path?: string;
  status?: number;
  body?: unknown;
  headers?: Record<string, string>;
  drop?: boolean;
  hold?: boolean;
  slow?: boolean;
}

interface State {
  settings: { latency: number; failing: boolean };
  requestCount: number;
  requests: LoggedRequest[];
  writes: AppliedWrite[];
  held: number;
}

/** The controls of one test's sandbox: see projects/playground/server/README.md. */
export class ApiServer {
  readonly #client: APIRequestContext;

  constructor(client: APIRequestContext) {
    this.#client = client;
  }

  async state(): Promise<State> {
    return (await this.#control('GET', 'state')).json();
  }

  /** The status of each request with this line, such as `'GET /api/todos'`, oldest first. */
  async statuses(line: string): Promise<LoggedRequest['status'][]> {
    const { requests } = await this.state();
    return requests
      .filter(({ method, url }) => `${method} ${url}` === line)
      .map(({ status }) => status);
  }

  async count(line: string): Promise<number> {
    return (await this.statuses(line)).length;
  }

  async configure(settings: { latency?: number; failing?: boolean }): Promise<void> {
    await this.#control('PATCH', 'settings', settings);
  }

  async script(...steps: ScriptedStep[]): Promise<void> {
    await this.#control('POST', 'script', steps);
  }

  async release(): Promise<void> {
    await this.#control('POST', 'release');
  }

  /** Waits for a request to be held, so that the release cannot overtake it. */
  async releaseOnceHeld(): Promise<void> {
    await expect.poll(async () => (await this.state()).held).toBeGreaterThan(0);
    await this.release();
  }

  async expireTokens(): Promise<void> {
    await this.#control('POST', 'expire-tokens');
  }

  async setSessionExpired(expired: boolean): Promise<void> {
    await this.#control('PUT', 'session', { expired });
  }

  #control(method: string, path: string, data?: unknown) {
    return this.#client.fetch(`/api/control/${path}`, { method, data, failOnStatusCode: true });
  }
}
