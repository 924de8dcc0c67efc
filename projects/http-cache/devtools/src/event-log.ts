import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Inspector } from './inspector';

/** The latest events. Not a live region: a screen reader would never stop talking. */
@Component({
  selector: 'http-cache-event-log',
  template: `
    <div class="title-bar">
      <h3>Events</h3>
      <span class="note">{{ inspector.isLogPaused() ? 'paused' : 'newest first' }}</span>
      <button type="button" (click)="togglePause()">
        {{ inspector.isLogPaused() ? 'Resume' : 'Pause' }}
      </button>
    </div>
    @if (inspector.log().length) {
      <div class="scroller" role="group" aria-label="Events" tabindex="0">
        <ul>
          @for (line of inspector.log(); track line.number) {
            <li>
              <span class="kind" [attr.data-kind]="line.type">{{ line.type }}</span>
              <span class="subject" [title]="line.text">{{ line.text }}</span>
              <span class="aside">{{ line.time }}</span>
            </li>
          }
        </ul>
      </div>
    } @else {
      <p class="nothing">Nothing has happened since the panel opened.</p>
    }
  `,
  styleUrls: ['./controls.css', './pane.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class EventLog {
  protected readonly inspector = inject(Inspector);

  protected togglePause(): void {
    this.inspector.isLogPaused.update((isPaused) => !isPaused);
    this.inspector.draw();
  }
}
