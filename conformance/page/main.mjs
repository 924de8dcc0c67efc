// The package is built partially compiled, and this page has no linker.
import '@angular/compiler';
import { createClient } from './client.mjs';
import { runTests } from './suite.mjs';

Object.assign(globalThis, { createClient, runTests });
