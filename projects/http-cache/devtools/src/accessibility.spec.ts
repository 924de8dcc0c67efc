import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import axe from 'axe-core';
import { withInvalidation, ɵOUTBOX } from 'ngx-http-cache';
import { withCacheAudit } from 'ngx-http-cache/devtools';
import { createApp } from '../../test/app';
import { openPanel } from '../../test/panel';
import { fakeClock } from '../../test/time';

const LONG_URL = `/api/${'unbroken'.repeat(20)}`;

/** A panel with something in every pane, and a line of every colour. */
async function openBusyPanel() {
  const clock = fakeClock();
  const write = { method: 'POST', url: LONG_URL, attempts: 1 };
  const outbox = {
    state: signal('idle'),
    pending: signal<unknown[]>([]),
    failed: signal([{ ...write, id: '2' }]),
  };
  const app = createApp({
    features: [withCacheAudit({ onMismatch: () => undefined })],
    providers: [{ provide: ɵOUTBOX, useValue: outbox }],
  });
  for (let index = 0; index < 60; index++) {
    void app.manager.set(
      `/items/${index}`,
      { index },
      { ttl: index % 2 ? 9e6 : 1, bucket: 'items' },
    );
    clock.advance(1);
  }
  const panel = openPanel(app);
  app.http
    .put(LONG_URL, 1, { context: withInvalidation('/items/57') })
    .subscribe({ error: () => undefined });
  app.backend.last.fail(500);
  app.get('/items/55');
  await panel.drawUntil(() => app.backend.open.length);
  app.backend.last.reply({ index: LONG_URL });
  await panel.shows('on the server');
  await panel.shows('outdated by PUT');
  outbox.pending.set([{ ...write, id: '1' }]);
  void app.manager.delete('/items/0');
  ['/slow', '/slow', '/items/1'].forEach((url) => app.get(url));
  app.get('/items/3', { schema: () => false });
  void app.manager.set('/new', 1);
  await panel.shows('/new');
  panel.press('/items/58');
  await panel.shows('"index": 58');
  return panel;
}

function type(key: string) {
  document.activeElement!.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
  TestBed.tick();
}

describe('the accessibility of HttpCacheDevtools', () => {
  for (const scheme of ['light', 'dark']) {
    for (const [state, open] of Object.entries({
      empty: () => openPanel(createApp()),
      busy: openBusyPanel,
    })) {
      for (const width of ['1000px', '380px']) {
        it(`is clean under axe: ${scheme}, ${state}, ${width}`, async () => {
          const { element } = await open();
          Object.assign(element.style, { colorScheme: scheme, width });
          const { violations, passes } = await axe.run(element, {
            rules: { 'target-size': { enabled: true } },
          });
          expect(
            violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
          ).toEqual([]);
          expect(passes.map(({ id }) => id)).toContain('color-contrast');
          expect(getComputedStyle(element).backgroundColor === 'rgb(255, 255, 255)').toBe(
            scheme === 'light',
          );
        });
      }
    }
  }

  for (const width of [320, 380, 620, 880]) {
    it(`needs no sideways scroll at ${width} px, and hides no cell or button`, async () => {
      const panel = await openBusyPanel();
      panel.element.style.width = `${width}px`;
      const edge = panel.element.getBoundingClientRect().right;
      const wide = [panel.element, ...panel.all('.scroller')].filter(
        ({ scrollWidth, clientWidth }) => scrollWidth > clientWidth,
      );
      const outside = panel.all('td, button, input, dd').filter((part) => {
        const { right, width } = part.getBoundingClientRect();
        return right > edge || !width;
      });
      expect([...wide, ...outside].map(({ outerHTML }) => outerHTML.slice(0, 200))).toEqual([]);
    });
  }

  it('moves between rows with the arrow keys', async () => {
    const panel = await openBusyPanel();
    type('ArrowDown');
    expect(document.activeElement).toBe(panel.button('/items/57'));
    panel.button('Delete /items/59').focus();
    type('ArrowUp');
    type('ArrowUp');
    expect(document.activeElement).toBe(panel.button('Delete /new'));
  });

  it('has its tab stops in the row that last had the focus', async () => {
    const panel = await openBusyPanel();
    // Dispatched, because a page that is not in front gets no focus events.
    panel.button('/items/57').dispatchEvent(new FocusEvent('focusin', { bubbles: true }));
    TestBed.tick();
    expect(panel.all('tbody button').filter(({ tabIndex }) => tabIndex === 0)).toEqual([
      panel.button('/items/57'),
      panel.button('Delete /items/57'),
    ]);
  });

  it('closes the response on Escape, and returns to its row', async () => {
    const panel = await openBusyPanel();
    panel.button('Close the response').focus();
    type('Escape');
    expect(panel.all('pre')).toEqual([]);
    expect(document.activeElement).toBe(panel.button('/items/58'));
  });

  it('keeps the focus when a row goes, or the pages end', async () => {
    const panel = await openBusyPanel();
    panel.press('Delete /items/58');
    expect(document.activeElement!.getAttribute('aria-label')).toBe('Entries');
    panel.press('Next page');
    expect(document.activeElement).toBe(panel.button('Next page'));
    expect(document.activeElement!.getAttribute('aria-disabled')).toBe('true');
  });
});
