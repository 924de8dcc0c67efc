import { defineStore } from 'ngx-http-cache/store';

export const Settings = defineStore({ name: 'settings', defaults: { theme: 'light' } });
