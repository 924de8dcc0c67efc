import type { CacheOptions } from 'ngx-http-cache';

export interface Lane {
  readonly options: CacheOptions & Required<Pick<CacheOptions, 'policy'>>;
  readonly summary: string;
}

export const LANES: readonly Lane[] = [
  {
    options: { policy: 'cache-first', staleIfError: true },
    summary: 'The entry while it is fresh, or if the server fails.',
  },
  {
    options: { policy: 'stale-while-revalidate' },
    summary: 'The entry at once; a stale one is refreshed behind it.',
  },
  {
    options: { policy: 'cache-and-network' },
    summary: 'Two answers: the entry, then the server’s.',
  },
  {
    options: { policy: 'network-first', networkTimeout: 1000 },
    summary: 'The server, unless it fails or is too slow.',
  },
  { options: { policy: 'network-only' }, summary: 'Always the server: a forced refresh.' },
  { options: { policy: 'cache-only' }, summary: 'Never the server.' },
];

export function codeOf({ options }: Lane): string {
  const members = Object.entries(options).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  return `withCache({ ${members.join(', ').replaceAll('"', "'")} })`;
}
