import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { defer, map, type Observable } from 'rxjs';
import { AnswerLog } from './answer-log';
import { Badge } from './badge';
import { BodyPreview } from './body-preview';
import { Code } from './code';
import { DurationPipe } from './duration-pipe';

export interface Action {
  readonly label: string;
  /** What `run` does, less the `observe: 'response'` that lets the playground call `cacheInfo`. */
  readonly code: string;
  readonly run: () => Observable<unknown>;
}

/** Makes an action's `run` out of a call to `CacheManager`. */
export function noting(note: string, work: () => Promise<unknown>): Action['run'] {
  return () => defer(work).pipe(map(() => note));
}

/** Buttons, each beside the code that it runs, above the answers that they got. */
@Component({
  selector: 'app-actions',
  imports: [Badge, BodyPreview, Code, DurationPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './actions.css',
  template: `
    <div class="actions">
      @for (action of actions(); track action.label) {
        <button type="button" [class.primary]="$first" (click)="log.run(action.run())">
          {{ action.label }}
        </button>
        <app-code [text]="action.code" />
      }
    </div>
    <div role="log" [attr.aria-busy]="log.busy()">
      @for (answer of log.answers(); track answer.id) {
        <p [attr.data-answer]="answer.id">
          <app-badge [source]="answer.source" [count]="answer.count" />
          <strong>{{ answer.milliseconds | duration }}</strong>
          <app-body-preview [body]="answer.body" />
        </p>
      }
    </div>
  `,
})
export class Actions {
  readonly actions = input.required<readonly Action[]>();
  protected readonly log = new AnswerLog();
}
