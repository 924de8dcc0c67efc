const WORDS = 'amber birch cedar delta ember fjord grove heron inlet juniper kelp larch'.split(' ');

/** A list of products with nested members, as near to `bytes` of JSON as whole items get. */
export function bodyOf(bytes: number): unknown[] {
  const items: unknown[] = [];
  for (let size = 0; ;) {
    const item = product(items.length + 1);
    const itemSize = JSON.stringify(item).length + 1;
    if (size + itemSize / 2 > bytes) break;
    items.push(item);
    size += itemSize;
  }
  // Parsed, so that it has the layout in memory that a backend's answer has.
  return JSON.parse(JSON.stringify(items));
}

export function listOf(length: number): unknown[] {
  return Array.from({ length }, (_, index) => product(index + 1));
}

function product(id: number): unknown {
  const word = (step: number): string => WORDS[(id * step) % WORDS.length];
  return {
    id,
    name: `${word(1)} ${word(5)} no. ${id}`,
    summary: `Made of ${word(7)} and ${word(11)}, in batch ${id * 37}.`,
    price: { amount: ((id * 731) % 9973) / 100, currency: 'EUR' },
    inStock: id % 3 > 0,
    tags: [word(2), word(3)],
    seller: { id: 1000 + (id % 17), rating: id % 4 ? id % 5 : null },
    updatedAt: new Date(1.7e12 + id * 3.6e6).toISOString(),
  };
}
