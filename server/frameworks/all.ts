import { pest } from './pest/framework';
import { phpunit } from './phpunit/framework';

/** Every framework. One that builds on another comes after it. */
export const frameworks = [phpunit, pest];
