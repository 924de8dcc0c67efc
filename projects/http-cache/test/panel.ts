import { ApplicationRef, createComponent, DestroyRef } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { HttpCacheDevtools } from 'ngx-http-cache/devtools';
import type { App } from './app';
import { passTime, until } from './time';

/** The devtools of an app, in the page until the app is destroyed. */
export function openPanel(app: App) {
  const component = createComponent(HttpCacheDevtools, { environmentInjector: app.injector });
  const element: HTMLElement = document.body.appendChild(component.location.nativeElement);
  const close = () => {
    component.destroy();
    element.remove();
  };
  app.injector.get(DestroyRef).onDestroy(close);
  TestBed.inject(ApplicationRef).attachView(component.hostView);
  TestBed.tick();

  const all = (selector: string, root: Element = element) => [
    ...root.querySelectorAll<HTMLElement>(selector),
  ];
  const textOf = (node: Element) => node.textContent!.trim();
  const parts = (selector: string) => all(selector).map((node) => [...node.children].map(textOf));
  const button = (name: string) =>
    all('button').find((each) => (each.getAttribute('aria-label') ?? textOf(each)) === name)!;

  /** Lets the panel draw frame after frame, at one and the same date, until the condition holds. */
  const drawUntil = (condition: () => unknown) =>
    until(async () => {
      await app.manager.has('/barrier'); // So that frames come no faster than a storage answers.
      passTime(100, { movesDate: false });
      TestBed.tick();
      return condition();
    });

  return {
    drawUntil,
    element,
    all,
    button,
    close,
    rows: () => parts('tbody tr').map((cells) => cells.slice(0, -1)),
    keys: () => all('tbody .subject').map(textOf),
    figures: () => Object.fromEntries(parts('dl > div')),
    /** The kind and the subject of each line of a list. */
    lines: (list: string) =>
      parts(`[aria-label="${list}"] li`).map((line) => line.slice(0, 2).join(' ')),
    shows: (text: string) => drawUntil(() => element.textContent!.includes(text)),
    press(name: string) {
      button(name).focus();
      button(name).click();
      TestBed.tick();
    },
    search(query: string) {
      const input = element.querySelector('input')!;
      input.value = query;
      input.dispatchEvent(new Event('input'));
      TestBed.tick();
    },
  };
}
