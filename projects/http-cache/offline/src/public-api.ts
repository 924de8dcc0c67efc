export type { OutboxOptions } from './common/options';
export { Outbox } from './outbox';
export type { OutboxAnswer, OutboxResult, OutboxState, OutboxWrite } from './common/outbox-write';
export { viaOutbox } from './via-outbox';
export { withOutbox } from './with-outbox';
