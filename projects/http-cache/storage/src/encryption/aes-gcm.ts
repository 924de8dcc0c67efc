import type { Encryption } from './encryption';
import { invalidIterations, invalidSecret } from './errors';
import { isIterationCount } from './key-database';
import { given, type Nullable } from '../platform/check-option';
import type { MaybePromise } from '../platform/maybe-promise';
import { SecretKeyring } from './secret-keyring';

type Secret = string | CryptoKey | (() => MaybePromise<string | CryptoKey | null | undefined>);

export interface AesGcmOptions {
  /**
   * A passphrase, a key (AES-GCM, HKDF or PBKDF2), or a function that gives one. The function is
   * called before each use, in an injection context. While it gives `null`, or a
   * promise that is pending for more than a second, the storage is locked.
   *
   * Without a secret, a key is generated and kept in IndexedDB.
   */
  readonly secret?: Secret;
  /** Earlier secrets. Their records still open; nothing new is written with them. */
  readonly previous?: Secret | readonly Secret[];
  /** The least number of PBKDF2 rounds for a passphrase. The default is 600,000. */
  readonly iterations?: number;
}

/**
 * Encrypts records with AES-GCM and hides their keys behind an HMAC.
 *
 * @example
 * withIndexedDb({ encryption: aesGcm({ secret: () => inject(Session).storageSecret() }) });
 */
export function aesGcm(options?: Nullable<AesGcmOptions> | null): Encryption {
  // Not through `given`: a secret that is `null` locks, and must not fall back to the device key.
  const secret = options?.secret;
  const { previous, iterations = 600_000 } = given(options);
  const secrets = [secret, ...[previous].flat().filter((earlier) => earlier != null)];
  if (secrets.includes('')) throw invalidSecret();
  if (!isIterationCount(iterations)) throw invalidIterations();
  return {
    ɵopen: (databaseTimeout, watch) =>
      new SecretKeyring(secrets, iterations, databaseTimeout, watch),
  };
}
