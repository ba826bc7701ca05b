import { prepare } from './prepare.js';

prepare();
// npm moves to the project's folder, but the user's paths start from where they typed.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/cli.js');
