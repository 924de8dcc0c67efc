const ENCRYPTIONS = ['none', 'device', 'passphrase'] as const;

/** Choices that are made before the app starts, and so are kept in its address. */
export interface Features {
  readonly encryption: (typeof ENCRYPTIONS)[number];
  readonly tabSync: boolean;
}

export function chosenFeatures(): Features {
  const query = new URLSearchParams(location.search);
  return {
    encryption: ENCRYPTIONS.find((name) => name === query.get('encryption')) ?? 'none',
    tabSync: query.get('tabSync') !== 'false',
  };
}

export function reloadWith(change: Partial<Features>): void {
  const { encryption, tabSync } = { ...chosenFeatures(), ...change };
  location.search = `encryption=${encryption}&tabSync=${tabSync}`;
}
