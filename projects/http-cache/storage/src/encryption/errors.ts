import { cacheError } from '../platform/cache-error';

export function noWebCrypto(): Error {
  return cacheError(
    250,
    ngDevMode &&
      'Encryption needs Web Crypto, which this page lacks. Serve it over HTTPS or from localhost.',
  );
}

export function invalidSecret(): Error {
  return cacheError(
    251,
    ngDevMode &&
      'A secret of aesGcm() is empty or of the wrong kind. Give a non-empty string, an AES-GCM key ' +
        'that can encrypt and decrypt, or an HKDF or PBKDF2 key that can derive keys. To lock, give null.',
  );
}

export function invalidIterations(): Error {
  return cacheError(
    252,
    ngDevMode && '`iterations` of aesGcm() must be a positive integer. Leave it out for 600,000.',
  );
}

export function silentKeyDatabase(): Error {
  return cacheError(
    253,
    ngDevMode &&
      'The IndexedDB database that holds the salt and the device key did not answer in time. ' +
        'Encryption resumes when it does; another tab may be blocking it.',
  );
}

export function damagedRecord(): Error {
  return cacheError(
    254,
    ngDevMode &&
      'A stored record is damaged, or was written with other encryption settings. If the secret ' +
        'changed, list the old one in `previous`.',
  );
}
