import { beforeEach } from 'vitest';
import { beginTest } from './needs.mjs';

beforeEach((context) => beginTest(context));
