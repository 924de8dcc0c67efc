import fc from 'fast-check';
import { cacheInfo, withCache } from 'ngx-http-cache';
import { memoryDriver } from 'ngx-http-cache/storage';
import { firstValueFrom } from 'rxjs';
import logged from '../../../test/fixtures/cache-log-1.json';
import sealed from '../../../test/fixtures/cache-records-1-encrypted.json';
import fixture from '../../../test/fixtures/cache-records-1.json';
import { importKey } from '../../../test/storage-tools';
import { fatesIn } from '../../../test/stored-fates';
import { createSite, custom, encryptedWith } from '../../../test/storages';
import { fakeClock } from '../../../test/time';

const CONFIG = { namespace: 'shop', version: 3, scope: () => 'u1' };

function siteWith(records: Record<string, unknown>) {
  const site = createSite(custom(memoryDriver()), CONFIG);
  for (const [name, value] of Object.entries(records)) site.raw.set(name, value);
  return site;
}

async function encryptedSite() {
  const decode = (base64: string) => Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  const secret = await importKey([...decode(sealed.key)]);
  const site = createSite(encryptedWith({ secret }), CONFIG);
  for (const [name, value] of Object.entries(sealed.records))
    await site.raw.set(name, decode(value));
  return site;
}

describe('a record of format 1', () => {
  beforeEach(() => void fakeClock(1_800_000_000_500));

  const sites = { 'in plain text': async () => siteWith(fixture), encrypted: encryptedSite };
  for (const [name, openSite] of Object.entries(sites)) {
    it(`opens whole, ${name}`, async () => {
      const site = await openSite();
      const { http, manager } = site.open();
      const todos = await firstValueFrom(
        http.get('/api/todos?page=1', { context: withCache({ version: 2 }), observe: 'response' }),
      );
      expect(todos.body).toEqual([{ id: 1, title: 'Tea' }]);
      expect([todos.status, todos.headers.getAll('Link')]).toEqual([200, ['<a>', '<b>']]);
      expect(cacheInfo(todos).age).toBe(500);

      const context = withCache({ key: 'logo' });
      const logo = await firstValueFrom(http.get('/logo.png', { context, responseType: 'blob' }));
      expect([logo.type, await logo.text()]).toEqual(['image/png', 'PNG']);
      const mark = http.get('/api/settings', { context: withCache({ mode: 'stateManagement' }) });
      expect(await firstValueFrom(mark, { defaultValue: 'loaded' })).toBe('loaded');
      expect(await site.open({ config: { scope: () => null } }).body('/api/news')).toBe('Open');
      expect(site.backend.calls).toEqual([]);

      await manager.delete({ bucket: 'todos' });
      await site.holds(3);
    });
  }

  it('is judged by the log beside it', async () => {
    const page = siteWith(logged).open({ config: { version: undefined, scope: () => null } });
    const fates = {
      '/doubted': 'outdated',
      '/pinned': 'fresh',
      '/renewed': 'fresh',
      '/stored-outdated': 'outdated',
      '/in-bucket': 'deleted',
      '/matched': 'deleted',
    };
    expect(await fatesIn(page, Object.keys(fates))).toEqual(Object.values(fates));
  });

  describe('of the first release', () => {
    const [name, text] = Object.entries(fixture).at(-1)!;
    const open = (records) => siteWith(records).open({ config: { scope: () => null } });

    it('replays no login token', () => {
      const headers = '"headers":[["access-token",["old"]],["X-Total",["3"]]]';
      const { responses } = open({ [name]: text.replace('"headers":[]', headers) }).get(
        '/api/news',
      );
      expect(responses[0].headers.keys()).toEqual(['X-Total']);
    });

    it('does not answer for another sort order', () => {
      const lookup = '/api/news?order[a]=1&order[b]=1';
      const sourcesWith = (key: string) =>
        open({
          [name.replace('|"/api/news"|""', `|"${lookup}"|""`)]: text.replace(
            '"lookup":"/api/news"',
            `"lookup":"${lookup}","key":"${key}"`,
          ),
        }).get(lookup).sources;
      expect(sourcesWith(lookup)).toEqual(['cache']);
      expect(sourcesWith('/api/news?order[b]=1&order[a]=1')).toEqual(['network']);
    });
  });

  it('is the only format that is read', () => {
    const later = Object.entries(fixture).map(([name, text]) => [
      name,
      text.replace('"format":1', '"format":2'),
    ]);
    const page = siteWith(Object.fromEntries(later)).open();
    expect(page.get('/api/todos?page=1', { version: 2 }).sources).toEqual(['network']);
    expect(page.errors()).toEqual([]);
  });

  it('gives an entry or a miss, whatever becomes of its bytes', async () => {
    const [[name, text]] = Object.entries(fixture);
    const [head, body] = text.split('\t');
    const spliced = fc
      .tuple(fc.nat(text.length), fc.nat(20), fc.string({ unit: 'binary', maxLength: 4 }))
      .map(([at, length, noise]) => text.slice(0, at) + noise + text.slice(at + length));
    const members = [...Object.keys(JSON.parse(head)), 'key', 'path', 'varied'];
    const responseMembers = ['status', 'statusText', 'url', 'headers', 'byteLength', 'blobType'];
    const retyped = fc
      .tuple(
        fc.constantFrom(...members, ...responseMembers),
        fc.option(fc.jsonValue(), { nil: undefined }),
      )
      .map(([member, value]) => {
        const changed = JSON.parse(head);
        (members.includes(member) ? changed : changed.response)[member] = value;
        return `${JSON.stringify(changed)}\t${body}`;
      });

    const values = fc.oneof(spliced, retyped, fc.anything(), fc.uint8Array());
    const property = fc.asyncProperty(values, async (value) => {
      const page = siteWith({ [name]: value }).open();
      const { responses, error } = page.get('/api/todos?page=1', { version: 2 });
      expect([error, responses.length]).toEqual([undefined, 1]);
      const { headers, ok } = responses[0];
      expect(ok && headers.keys().every((header) => headers.getAll(header))).toBeTrue();
      await page.manager.delete([/x/, { bucket: 'b' }, { prefix: '/' }]);
      page.destroy();
    });
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
