import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Vault } from './vault';

@Component({
  selector: 'app-vault-lock',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <form
      class="row"
      (submit)="$event.preventDefault(); passphrase.set(locked ? field.value : null)"
    >
      <strong role="status" [class.locked]="locked">{{ locked ? 'Locked' : 'Unlocked' }}</strong>
      <input
        #field
        type="text"
        aria-label="Passphrase"
        value="open sesame"
        autocomplete="off"
        required
        [disabled]="!locked"
      />
      <button>{{ locked ? 'Unlock' : 'Lock' }}</button>
    </form>
  `,
  styles: `
    strong {
      width: 4.25rem;
      color: var(--green);
      font-size: 0.875rem;
    }
    .locked {
      color: var(--red);
    }
    button {
      width: 5.25rem;
    }
  `,
})
export class VaultLock {
  protected readonly passphrase = inject(Vault).passphrase;

  protected get locked(): boolean {
    return this.passphrase() === null;
  }
}
