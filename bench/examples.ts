import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { dataPath } from './support/images.ts';
import { inScratchFolder } from './support/process.ts';
import { check, note } from './support/report.ts';
import { meanPsnr, methodFlags, runTrial } from './support/trial.ts';

const FACE = /^face-s(\d+)-(\d+)\.png$/;
/** Those up to this one are the examples, and the settings were chosen among them. */
const LAST_KNOWN_PERSON = 30;
const PHOTOS_OF_EACH_STRANGER = 3;

/** Faces at σ 50, with the faces of other people as examples. */
export async function run(): Promise<void> {
  const folder = dataPath('category');
  const faces = readdirSync(folder).flatMap((name) => {
    const [, person, photo] = (FACE.exec(name) ?? []).map(Number);
    return person ? [{ name, isKnown: person <= LAST_KNOWN_PERSON, photo }] : [];
  });
  const data = faces
    .filter(({ isKnown, photo }) => !isKnown && photo <= PHOTOS_OF_EACH_STRANGER)
    .map(({ name }) => join(folder, name));
  const score = async (method: string, ...flags: string[]): Promise<number> =>
    meanPsnr(await runTrial({ data, sigma: 50 }, [...methodFlags(method), ...flags]));

  await inScratchFolder(async (examples) => {
    for (const { name, isKnown } of faces) {
      if (isKnown) copyFileSync(join(folder, name), join(examples, name));
    }
    const usual = await score('balanced');
    note('balanced: dB', usual);
    check('category: dB', await score('category', '--examples', examples), {
      atLeast: usual + 0.5,
    });
    const generic = await score('epll');
    note('epll: dB', generic);
    const adapted = await score('em-adaptation', '--examples', examples);
    check('em-adaptation, to the examples: dB', adapted, { atLeast: generic });
  });
}
