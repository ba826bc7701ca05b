export { removeLeftover, writeFileAtomically, type WriteOptions } from './atomic-file.ts';
export { createPicture, type LayoutSketch } from './create.ts';
export { type ColourBlock, toSrgb } from './display.ts';
export {
  formatOfName,
  isPictureName,
  outputExtension,
  PICTURE_EXTENSIONS,
  splitName,
} from './names.ts';
export { openPicture } from './open.ts';
export type {
  Axis,
  ChannelInfo,
  Format,
  Layout,
  Metadata,
  Picture,
  PictureWriter,
  Samples,
  SampleType,
} from './picture.ts';
export { explainFileError } from './problems.ts';
export { colourSamples, createSamples, fullScale } from './samples.ts';
export { createWriter, writePicture } from './write.ts';
