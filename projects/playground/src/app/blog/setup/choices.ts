const CACHES = ['revalidation', 'rules', 'plain', 'none'] as const;

/** How the blog is started. It is chosen before the app exists, and so is kept in its address. */
export interface Choices {
  readonly cache: (typeof CACHES)[number];
  readonly audit: boolean;
}

export function currentChoices(): Choices {
  const query = new URLSearchParams(location.search);
  return {
    cache: CACHES.find((name) => name === query.get('cache')) ?? CACHES[0],
    audit: query.get('audit') === 'true',
  };
}

export function restartWith(change: Partial<Choices>): void {
  const { cache, audit } = { ...currentChoices(), ...change };
  location.search = `cache=${cache}&audit=${audit}`;
}
