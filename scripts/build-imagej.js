// Builds integrations/imagej/Kindred_.jar, which is committed, so that users need no compiler.
// It needs JDK 17 or later, and ImageJ's ij.jar: Debian's, or the one that IJ_JAR names.
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, runOrExit } from './prepare.js';

const plugin = join(root, 'integrations/imagej');
const folder = mkdtempSync(join(tmpdir(), 'kindred-imagej-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
// The jar holds its sources, by which a test knows that it is current.
cpSync(join(plugin, 'src'), folder, { recursive: true });
const listed = () => readdirSync(join(folder, 'kindred')).map((name) => `kindred/${name}`);

const ij = process.env.IJ_JAR ?? '/usr/share/java/ij.jar';
// Many Fijis still run on Java 8.
const flags = ['--release', '8', '-Xlint:all,-options,-path', '-Werror', '-cp', ij];
runOrExit('javac', [...flags, ...listed()], { cwd: folder });
// ImageJ looks for plugins in the jars that have an underscore in their names.
const jar = [
  '--file',
  join(plugin, 'Kindred_.jar'),
  '--no-manifest',
  '--date=2000-01-01T00:00:00Z',
];
runOrExit('jar', ['--create', ...jar, 'plugins.config', ...listed().sort()], { cwd: folder });
