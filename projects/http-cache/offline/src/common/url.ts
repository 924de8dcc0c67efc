/** The address that a browser would ask for, or `undefined` if the text is no URL. */
export function resolveUrl(url: string): URL | undefined {
  try {
    const resolved = new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
    resolved.hash = '';
    return resolved;
  } catch {
    return undefined;
  }
}

export function originOf(url: string): string | undefined {
  return resolveUrl(url)?.origin;
}
