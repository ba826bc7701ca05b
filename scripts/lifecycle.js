// npm runs this after installing in a clone, before packing one, and to install from a git URL.
import { prepare } from './prepare.js';

prepare();
