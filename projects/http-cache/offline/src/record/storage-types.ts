import type { ɵtypes as types } from 'ngx-http-cache/storage';

export type Cipher = types.Cipher;
