import { invalidSecret } from './errors';
import type { KeyDatabase } from './key-database';

/** Stands for the secret when the application gives none. */
export const DEVICE = true;

export type KeySource = string | CryptoKey | typeof DEVICE;

/**
 * The AES-GCM keys of a secret. The first is the one to write with; there are more only where the
 * number of iterations was raised, so that older records still open.
 */
export async function deriveKeys(
  secret: KeySource,
  iterations: number,
  database: KeyDatabase,
): Promise<CryptoKey[]> {
  if (secret === DEVICE) return [await database.deviceKey()];

  const encoder = new TextEncoder();
  const key =
    typeof secret === 'string'
      ? await crypto.subtle.importKey('raw', encoder.encode(secret), 'PBKDF2', false, ['deriveKey'])
      : secret;
  const is = (name: string, ...usages: KeyUsage[]): boolean =>
    key.algorithm.name === name && usages.every((usage) => key.usages.includes(usage));
  const derive = (params: Pbkdf2Params | HkdfParams): Promise<CryptoKey> =>
    crypto.subtle.deriveKey(params, key, { name: 'AES-GCM', length: 256 }, false, [
      'encrypt',
      'decrypt',
    ]);

  if (is('AES-GCM', 'encrypt', 'decrypt')) return [key];
  if (is('HKDF', 'deriveKey')) {
    const info = encoder.encode('ngx-http-cache');
    return [await derive({ name: 'HKDF', hash: 'SHA-256', salt: new Uint8Array(), info })];
  }
  if (is('PBKDF2', 'deriveKey')) {
    const { salt, iterations: counts } = await database.stretching(iterations);
    return Promise.all(
      counts.map((count) => derive({ name: 'PBKDF2', hash: 'SHA-256', salt, iterations: count })),
    );
  }
  throw invalidSecret();
}
