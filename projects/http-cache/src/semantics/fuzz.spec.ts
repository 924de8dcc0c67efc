import fc from 'fast-check';
import { type Headers, httpDate, semanticApp, START } from '../../test/semantics';
import { fakeClock } from '../../test/time';
import { directivesOf } from './cache-control';
import { explicitLifetime, heuristicLifetime, initialAge } from './freshness';
import { parseHttpDate } from './http-date';

describe('HTTP semantics: any header', () => {
  const runs = (numRuns: number) => ({ seed: 9111, numRuns });

  /** Pieces of real syntax among arbitrary characters, which alone would seldom parse. */
  const junk = fc
    .array(
      fc.oneof(
        fc.constantFrom(...'",;= \t\\*-.:()/%'),
        fc.constantFrom('max-age', 'max-age=', 's-maxage=', 'public', 'immutable', '__proto__'),
        fc.constantFrom(
          '0',
          '60',
          '1e9',
          '0x10',
          '9'.repeat(400),
          'NaN',
          httpDate(9000),
          'http://',
        ),
        fc.string({ unit: 'binary', maxLength: 3 }),
      ),
      { maxLength: 8 },
    )
    .map((pieces) => pieces.join(''));

  /** How much longer a response with these headers is fresh on arrival. */
  function freshFor(headers: Record<string, string>) {
    const fields = new Map(Object.entries(headers));
    const stated = explicitLifetime(fields, directivesOf(fields), START);
    return (stated ?? heuristicLifetime(fields, START)) - initialAge(fields, START, START);
  }

  it('cannot lengthen a max-age', () => {
    fc.assert(
      fc.property(junk, junk, junk, junk, (more, age, date, expires) => {
        const headers = { 'cache-control': `max-age=30, ${more}`, age, date, expires };
        return freshFor(headers) <= 30_000;
      }),
      runs(3000),
    );
    expect(freshFor({ 'cache-control': 'max-age=30, ' })).toBe(30_000);
  });

  it('gives a lifetime only where max-age is digits, or Expires a date', () => {
    fc.assert(
      fc.property(junk, (text) => {
        const byMaxAge = freshFor({ 'cache-control': `max-age=${text}`, expires: httpDate(60) });
        const byExpires = freshFor({ expires: text, 'last-modified': httpDate(-9000) });
        expect(byMaxAge === 0 || /^(\d+|"\d+")\s*(,|$)/.test(text))
          .withContext(text)
          .toBeTrue();
        expect(byExpires === 0 || text === httpDate(9000))
          .withContext(text)
          .toBeTrue();
      }),
      runs(3000),
    );
  });

  it('cannot hide no-store', () => {
    fc.assert(
      fc.property(junk, (text) => {
        for (const header of [`${text}, no-store`, `no-store, ${text}`]) {
          const directives = directivesOf(new Map([['cache-control', header]]));
          expect(directives.has('no-store')).withContext(header).toBeTrue();
        }
      }),
      runs(3000),
    );
  });

  it('reads every date in all three formats, and a damaged one as itself or not at all', () => {
    fakeClock(START);
    const seconds = fc.integer({ min: -1_500_000_000, max: 1_500_000_000 });
    fc.assert(
      fc.property(seconds, fc.nat(28), fc.constantFrom(...'0123456789x -'), (offset, at, char) => {
        const text = httpDate(offset);
        const [weekday, day, month, year, time] = text.replace(',', '').split(' ');
        const spellings = [
          text,
          `${weekday}day, ${day}-${month}-${year.slice(2)} ${time} GMT`,
          `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`,
        ];
        expect(spellings.map(parseHttpDate)).toEqual(spellings.map(() => START + offset * 1000));

        const damaged = text.slice(0, at) + char + text.slice(at + 1);
        const parsed = parseHttpDate(damaged);
        // The weekday is not checked, and a leap second has no spelling in JavaScript.
        if (parsed === undefined || damaged.includes(':60 ')) return;
        expect(new Date(parsed).toUTCString().slice(5)).toBe(damaged.slice(5));
      }),
      runs(1000),
    );
  });

  it('never fails a request, on either side of it', () => {
    const app = semanticApp();
    const names = fc.constantFrom(
      ...['Cache-Control', 'Pragma', 'Expires', 'Date', 'Age', 'Vary', 'Connection', 'ETag'],
      ...['Last-Modified', 'Location', 'Content-Location', 'Cache-Groups'],
      'Cache-Group-Invalidation',
    );
    const anyHeaders = fc.dictionary(names, junk, { noNullPrototype: true });
    const answer = (headers: Headers) =>
      (app.backend.respond = (call) => {
        const isConditional = call.request.headers.has('If-None-Match');
        call.reply('body', { headers, status: isConditional ? 304 : 200 });
      });

    fc.assert(
      fc.property(anyHeaders, anyHeaders, anyHeaders, (first, second, asked) => {
        app.manager.clear();
        answer(first);
        const callers = [app.get('/a')];
        answer(second);
        callers.push(app.get('/a', {}, asked), app.get('/a'));
        let written: unknown;
        app.http.post('/b', null).subscribe((body) => (written = body));
        expect([...callers.flatMap(({ bodies }) => bodies), written]).toEqual(
          Array(4).fill('body'),
        );
      }),
      runs(500),
    );
    expect(app.errors()).toEqual([]);
  });
});
