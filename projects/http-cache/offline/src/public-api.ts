export type { OutboxOptions } from './options';
export { Outbox } from './outbox';
export type { OutboxResult, OutboxWrite } from './outbox-write';
export { viaOutbox } from './via-outbox';
export { withOutbox } from './with-outbox';
