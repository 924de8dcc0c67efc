import { HttpClient } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, computed, inject, signal } from '@angular/core';
import { CacheManager, withCache } from 'ngx-http-cache';
import { AnswerLog } from '../ui/answer-log';
import { Badge, colorOf } from '../ui/badge';
import { BodyPreview } from '../ui/body-preview';
import { Choice, type Option } from '../ui/choice';
import { Code } from '../ui/code';
import { DurationPipe } from '../ui/duration-pipe';
import { codeOf, LANES } from './lanes';

type Start = 'fresh' | 'stale' | 'none';

/** Runs every policy from the same starting point. */
@Component({
  selector: 'app-policy-race',
  imports: [Badge, BodyPreview, Choice, Code, DurationPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './policy-race.html',
  styleUrl: './policy-race.css',
})
export class PolicyRace {
  readonly #http = inject(HttpClient);
  readonly #cache = inject(CacheManager);

  protected readonly start = signal<Start>('stale');
  protected readonly starts: Option<Start>[] = [
    { label: 'A fresh entry', value: 'fresh' },
    { label: 'A stale entry', value: 'stale' },
    { label: 'Nothing', value: 'none' },
  ];

  protected readonly lanes = LANES.map((lane) => ({
    ...lane,
    code: codeOf(lane),
    url: `/api/counters/${lane.options.policy}`,
    log: new AnswerLog(),
  }));

  protected readonly colorOf = colorOf;
  protected readonly busy = computed(() => this.lanes.some(({ log }) => log.busy()));
  /** The time that a full bar stands for. */
  protected readonly scale = computed(() =>
    Math.max(
      400,
      ...this.lanes.flatMap(({ log }) => log.answers()).map((answer) => answer.milliseconds),
    ),
  );

  protected run(): void {
    if (this.busy()) return;
    const start = this.start();
    for (const { url, options, log } of this.lanes) {
      if (start === 'none') {
        void this.#cache.delete(url);
      } else {
        void this.#cache.set(url, 'The stored copy', {
          ...options,
          ttl: start === 'fresh' ? 60_000 : 0,
        });
      }
      log.clear();
      log.run(this.#http.get(url, { context: withCache(options), observe: 'response' }));
    }
  }
}
