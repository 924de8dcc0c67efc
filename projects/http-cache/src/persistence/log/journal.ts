import { compact, type Decision } from './decision';
import { decodeLog, detailsOf, encodeDetails, encodeLog } from './log-format';

/**
 * Decisions on their way to an asynchronous storage. They wait in localStorage, which is written
 * at once, so that they outlast a page that closes first. Without localStorage it holds nothing.
 */
export class Journal {
  constructor(
    private readonly name: string,
    private readonly isSecret: boolean,
  ) {}

  read(): Decision[] {
    try {
      const text = localStorage.getItem(this.name);
      return text ? decodeLog(text, detailsOf(text)) : [];
    } catch {
      return [];
    }
  }

  add(decision: Decision): void {
    this.#write(compact([decision, ...this.read().filter(({ id }) => id !== decision.id)]));
  }

  remove(ids: readonly number[]): void {
    if (ids.length) this.#write(this.read().filter(({ id }) => !ids.includes(id)));
  }

  #write(decisions: readonly Decision[]): void {
    try {
      const details = this.isSecret ? '' : encodeDetails(decisions);
      if (decisions.length) localStorage.setItem(this.name, encodeLog(decisions, details));
      else localStorage.removeItem(this.name);
    } catch {
      // It is blocked or full. The promise of each decision tells when the storage itself has it.
    }
  }
}
