import { WEIGHTS_EXTENSION } from '../../core/methods/learned/weights-file.ts';
import { PICTURE_EXTENSIONS } from '../../engine/index.ts';

export const IMAGES = { name: 'Images', extensions: PICTURE_EXTENSIONS };
export const RECIPES = { name: 'Recipes', extensions: ['.json'] };
export const MODELS = { name: 'Models', extensions: [WEIGHTS_EXTENSION] };
