import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { KindredError } from '../../../src/core/errors.ts';
import { copy, readAll } from './files.ts';
import fc from 'fast-check';

/** The file, cut or altered, must give a result or one clear line, and take little memory. */
export async function expectToSurviveHarm(
  scratch: (name: string) => string,
  name: string,
  numRuns = 60,
) {
  const whole = readFileSync(scratch(name));
  const anywhere = fc.noBias(fc.nat(whole.length - 1));
  // Headers and directories lie at either end.
  const place = fc.oneof(
    anywhere,
    anywhere.map((at) => at % 400),
    anywhere.map((at) => whole.length - 1 - (at % 400)),
  );
  const changes = fc.array(
    fc.tuple(place, fc.oneof(fc.constantFrom(0, 1, 2, 0x39, 0x7f, 0xff), fc.nat(255))),
    { minLength: 1, maxLength: 4 },
  );
  const altered = changes.map((all) =>
    all.reduce((bytes, [at, value]) => bytes.fill(value, at, at + 1), Buffer.from(whole)),
  );
  const cut = place.map((length) => whole.subarray(0, length));

  const survives = fc.asyncProperty(
    fc.oneof(cut, altered, altered, altered),
    fc.constantFrom(name, name, 'other.tif', 'other.png'),
    async (bytes, output) => {
      writeFileSync(scratch(`fuzzed-${name}`), bytes);
      const before = process.memoryUsage.rss();
      const failure = await copy(scratch(`fuzzed-${name}`), scratch(`from-${output}`)).then(
        () => undefined,
        (error) => error,
      );
      expect(process.memoryUsage.rss() - before).toBeLessThan(200e6);
      if (failure && !(failure instanceof KindredError)) throw failure;
      if (failure) expect(failure.message).toMatch(/^.*(fuzzed|from)-[\w.]+: .*\.$/);
      else expect((await readAll(scratch(`from-${output}`))).planes.length).toBeGreaterThan(0);
    },
  );
  await fc.assert(survives, { seed: 3, numRuns, endOnFailure: true });
}
